import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { contextIn } from "../../context/active-environment.ts";
import { bootstrapStoreRoot, toolLinksFolder } from "../../context/bootstrapped-tools.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import type { Tool } from "../../context/outside-tools.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { parseSpec } from "../../spec/parse.ts";
import { TspackError } from "../../system/errors.ts";
import { concretizeSpecs } from "../concretize/concretize.ts";
import { install } from "./install.ts";

/** The same run with another store, and without what the user's own installs set off. */
function inStore(context: Context, root: string): Context {
  const outside = contextIn(context, undefined);
  const assignments = [
    ...context.settings.assignments,
    `config:install_tree:root:${JSON.stringify(root)}`,
    "upstreams::{}",
    "modules::{}",
  ];
  return { ...outside, settings: { ...outside.settings, assignments } };
}

async function installTool(
  context: Context,
  recipe: string,
  programs: readonly string[],
): Promise<void> {
  const [node] = await concretizeSpecs(context, [parseSpec(recipe)]);
  await install(context, { roots: [node] });
  const bin = join(storeOf(context).prefixOf(node), "bin");
  const found = programs.filter((program) => existsSync(join(bin, program)));
  if (found.length === 0) throw new TspackError("NO_PROGRAM", `${bin} has no ${programs[0]}.`);
  const links = toolLinksFolder(context);
  mkdirSync(links, { recursive: true });
  for (const program of found) {
    rmSync(join(links, program), { force: true });
    symlinkSync(join(bin, program), join(links, program));
  }
}

/** Installs those of `tools` that have recipes. Throws, after trying all, if one of them failed. */
export async function installTools(outer: Context, tools: readonly Tool[]): Promise<void> {
  if (configOf(outer).get("bootstrap").enable === false) {
    throw new TspackError("BOOTSTRAP_DISABLED", "Bootstrapping is disabled in the config.", {
      source: configOf(outer).sourceOf(["bootstrap", "enable"]),
      hint: "Run `tspack bootstrap enable`.",
    });
  }
  const inner = inStore(outer, bootstrapStoreRoot(outer));
  // Each tool may need those before it.
  const PATH = [outer.variables.PATH, toolLinksFolder(outer)].filter(Boolean).join(":");
  const context = { ...inner, variables: { ...inner.variables, PATH } };
  const repositories = await reposOf(context);
  const failures: string[] = [];
  for (const { name, recipe, programs } of tools) {
    if (!recipe) continue;
    if (!repositories.metadata(recipe)?.versions.length) {
      const advice = repositories.unknownPackageHint ?? "";
      context.reporter.warn(`No repository can build ${recipe}, for ${name}. ${advice}`.trim());
      continue;
    }
    try {
      await installTool(context, recipe, programs);
    } catch (error) {
      if (!(error instanceof TspackError) || error.code === "INTERRUPTED") throw error;
      failures.push(`Cannot install ${name}. ${error.message}`);
    }
  }
  if (failures.length > 0) {
    throw new TspackError("BOOTSTRAP_FAILED", failures.join("\n"), {
      hint: "`tspack bootstrap status` shows other ways to get each tool.",
    });
  }
}
