import { fromValue } from "../config/yaml/tree.ts";
import { configOf } from "./config.ts";
import { oncePerContext } from "./context.ts";
import { reposOf } from "./repos.ts";

export const COMPILER_TAG = "compiler";

/** Finds and records compilers if the config has none. `configOf(context)` then sees them. */
export const ensureCompilers = oncePerContext(async (context): Promise<void> => {
  const config = configOf(context);
  const names = (await reposOf(context)).packagesTagged(COMPILER_TAG);
  const hasCompiler = (): boolean =>
    names.some((name) => config.get("packages")[name]?.externals?.length);
  if (hasCompiler()) return;

  const { searchForExternals } = await import("./search-externals.ts");
  const { asPackageSettings } = await import("../repo/detection/new-externals.ts");
  const { addToScope } = await import("../config/add.ts");
  const { withConfigLock } = await import("./config-lock.ts");
  const found = await searchForExternals(context, names);
  if (found.length === 0) {
    return context.reporter.warn(
      "No compiler is on PATH. Install one, or run `tspack compiler find FOLDER`.",
    );
  }
  const values = { packages: asPackageSettings(found) };
  const list = found.map(({ name, spec }) => `${name}@${spec.versions}`).join(", ");
  // Never a spack.yaml: only editing commands may change that, and a solve may hold its lock.
  const scope = config.scopes.some(({ name }) => name === "user") ? "user" : "spack";
  try {
    const [file] = await withConfigLock(
      context,
      () => addToScope(config, scope, fromValue(values), "detection"),
      { sparesManifest: true },
    );
    context.reporter.note(`Found ${list}; recorded in ${file}`);
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    context.reporter.warn(`Found ${list}, but cannot record that: ${error.message}`);
  }
  // A higher scope may hide the record with `::`.
  if (!hasCompiler()) config.assume(values, "compilers found on PATH");
});
