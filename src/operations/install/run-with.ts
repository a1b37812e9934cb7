import { existsSync, readdirSync } from "node:fs";
import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Variables } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { loadPackages } from "../../store/load-packages.ts";
import { TspackError } from "../../system/errors.ts";
import type { Lock } from "../../system/lock.ts";
import type { ConcretizeSettings } from "../concretize/concretize.ts";
import { specFilesIn, specsFromArguments } from "../concretize/parse-request.ts";
import { queryInstalled, selectInstalled, type Selection } from "../query/select-installed.ts";

async function installAbsent(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings,
): Promise<ConcreteSpec[]> {
  const { concretizeSpecs } = await import("../concretize/concretize.ts");
  const { install } = await import("./install.ts");
  const { environmentOf } = await import("../../context/environment.ts");
  const { lockedOrSolved } = await import("../environment/solve-inside.ts");
  const roots: ConcreteSpec[] = [];
  if (environmentOf(context) && !settings.options?.fresh) {
    for (const spec of specs) roots.push(await lockedOrSolved(context, spec, settings));
  } else roots.push(...(await concretizeSpecs(context, specs, settings)));
  await install(context, { roots });
  return roots;
}

/** A program is often not named as its package is. */
function withProgramsListed(error: unknown, prefixes: readonly string[]): unknown {
  if (!(error instanceof TspackError)) return error;
  const folders = prefixes.map((prefix) => `${prefix}/bin`).filter((folder) => existsSync(folder));
  const programs = folders.flatMap((folder) => readdirSync(folder));
  if (programs.length === 0 || programs.length > MOST_PROGRAMS_LISTED) return error;
  return new TspackError(error.code, error.message, {
    hint: `The packages have: ${programs.join(", ")}.`,
  });
}

/** Installs what the specs lack, and gives `run` the variables of a shell that has loaded them. */
export async function withPackagesLoaded<Result>(
  context: Context,
  {
    specs: words,
    fresh,
    selection,
  }: { specs: readonly string[]; fresh: boolean; selection: Selection },
  run: (variables: Variables) => Promise<Result>,
): Promise<Result> {
  const roots: ConcreteSpec[] = [];
  const absent: Spec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    if (fresh || (await queryInstalled(context, spec)).length === 0) absent.push(spec);
    else roots.push(await selectInstalled(context, spec, selection));
  }
  if (absent.length > 0) {
    const settings = {
      options: { fresh },
      known: specFilesIn(context, words),
    };
    roots.push(...(await installAbsent(context, absent, settings)));
  }

  const store = storeOf(context);
  const locks: Lock[] = [];
  try {
    for (const root of roots) {
      // Held until the command ends, so that `uninstall` waits for it and `gc` passes it over.
      locks.push(await store.lockPrefix(root, "shared"));
      if (root.external || store.isInstalled(root)) continue;
      throw new TspackError("NOT_INSTALLED", `Another process has just uninstalled ${root.name}.`, {
        hint: "Run the command again.",
      });
    }
    const loaded = await loadPackages(context.variables, roots, runEnvironmentSourcesOf(context));
    return await run(loaded).catch((error: unknown) => {
      throw withProgramsListed(
        error,
        roots.filter(({ external }) => !external).map((root) => store.prefixOf(root)),
      );
    });
  } finally {
    for (const lock of locks) lock.release();
  }
}

const MOST_PROGRAMS_LISTED = 20;
