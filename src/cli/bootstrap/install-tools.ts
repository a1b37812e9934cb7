import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parseSpec } from "../../spec/parse.ts";
import { TspackError } from "../../system/errors.ts";
import { contextIn } from "../active-environment.ts";
import type { Context } from "../context.ts";
import { concretizeSpecs } from "../parts/concretize.ts";
import { installSpecs } from "../parts/install.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { toolLinksFolder } from "./tools-path.ts";
import type { Tool } from "./tools.ts";

/** The same run with another store, and without what the user's own installs set off. */
function inStore(context: Context, root: string): Context {
  const outside = contextIn(context, undefined);
  const config = [
    ...context.options.config,
    `config:install_tree:root:${JSON.stringify(root)}`,
    "upstreams::{}",
    "modules::{}",
  ];
  return { ...outside, options: { ...outside.options, config } };
}

async function installTool(
  context: Context,
  recipe: string,
  programs: readonly string[],
): Promise<void> {
  const [node] = await concretizeSpecs(context, [parseSpec(recipe)]);
  await installSpecs(context, [node]);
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
export async function installTools(
  outer: Context,
  tools: readonly Tool[],
  storeRoot: string,
): Promise<void> {
  const inner = inStore(outer, storeRoot);
  // Each tool may need those before it.
  const PATH = [outer.variables.PATH, toolLinksFolder(outer)].filter(Boolean).join(":");
  const context = { ...inner, variables: { ...inner.variables, PATH } };
  const repositories = await reposOf(context);
  const failures: string[] = [];
  for (const { name, recipe, programs } of tools) {
    if (!recipe) continue;
    if (!repositories.metadata(recipe)?.versions.length) {
      const advice = repositories.unknownPackageHint ?? "";
      context.terminal.warn(`No repository can build ${recipe}, for ${name}. ${advice}`.trim());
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
