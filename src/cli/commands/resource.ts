import { declaredFiles, type DeclaredFile } from "../../packaging/declared-files.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { readableRecipes } from "../queries/recipes.ts";

async function filesByChecksum(context: Context): Promise<Map<string, DeclaredFile[]>> {
  const repos = await reposOf(context);
  const qualify = (name: string): string =>
    [repos.recipeFile(name)?.repository.namespace ?? [], name].flat().join(".");
  const groups = new Map<string, DeclaredFile[]>();
  for (const file of readableRecipes(context, repos).flatMap((recipe) =>
    declaredFiles(recipe, qualify),
  )) {
    if (!groups.get(file.sha256)?.push(file)) groups.set(file.sha256, [file]);
  }
  return groups;
}

function print({ terminal }: Context, sha256: string, files: readonly DeclaredFile[]): void {
  const lines = files.flatMap(({ path, url, package: target, declaredBy }) => [
    path ? `path:       ${path}` : `url:        ${url}`,
    `applies to: ${target}`,
    ...(declaredBy === target ? [] : [`patched by: ${declaredBy}`]),
  ]);
  terminal.print([terminal.paint("cyan", sha256), ...lines].join("\n    "));
}

const list = defineCommand({
  summary: "List every patch and resource by its checksum",
  options: { "only-hashes": { type: "boolean", help: "Print the checksums alone" }, ...jsonOption },
  examples: ["tspack resource list"],
  async run({ options }, context) {
    const groups = await filesByChecksum(context);
    if (options.json)
      return context.terminal.printJson(
        options["only-hashes"] ? [...groups.keys()] : [...groups.values()].flat(),
      );
    for (const [sha256, files] of groups) {
      if (options["only-hashes"]) context.terminal.print(sha256);
      else print(context, sha256, files);
    }
  },
});

const show = defineCommand({
  summary: "Show where a patch or resource is, and what it applies to",
  arguments: "HASH",
  description: "HASH is the start of its checksum, as the `patches=` of a spec shows it.",
  options: jsonOption,
  examples: ["tspack resource show 3877ab5"],
  async run({ positionals: [start], options }, context) {
    const matches = [...(await filesByChecksum(context))].filter(([sha256]) =>
      sha256.startsWith(start.toLowerCase()),
    );
    if (matches.length === 0) {
      throw new TspackError("UNKNOWN_RESOURCE", `There is no such resource: ${start}.`, {
        hint: "`tspack resource list` lists them.",
      });
    }
    if (matches.length > 1) {
      const lines = [
        `The hash prefix ${start} is ambiguous. It starts:`,
        ...matches.slice(0, 20).map(([sha256]) => sha256),
      ];
      throw new TspackError("AMBIGUOUS_HASH", lines.join("\n  "), { hint: "Give more of it." });
    }
    if (options.json) context.terminal.printJson(matches[0][1]);
    else print(context, ...matches[0]);
  },
});

export default defineGroup({
  summary: "Look up the patches and resources that recipes declare",
  group: "Recipes",
  subcommands: { list, show },
});
