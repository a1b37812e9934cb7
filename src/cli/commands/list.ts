import { resolve } from "node:path";
import { listRecipes } from "../../operations/query/list-recipes.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { countOf } from "../../system/count-of.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { jsonOption } from "../options/json.ts";
import { formatColumns } from "../output/columns.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "List the packages that there are recipes for",
  group: "Recipes",
  arguments: "[PATTERN...]",
  description: "A pattern is a word that the name holds, or a glob. Case does not matter.",
  options: {
    repo: {
      type: "list",
      short: "r",
      value: "NAMESPACE",
      help: "Only this repository; may be repeated",
    },
    namespace: { type: "list", short: "N", help: "The same as --repo" },
    "search-description": { type: "boolean", short: "d", help: "Search the descriptions too" },
    virtuals: { type: "boolean", short: "v", help: "Include virtual packages" },
    tag: { type: "list", short: "t", help: "Only packages with this tag; may be repeated" },
    format: { type: "string", choices: ["name_only", "version_json"], help: "What to print" },
    count: { type: "boolean", help: "Print only how many there are" },
    update: { type: "string", value: "FILE", help: "Write the list to a file" },
    ...jsonOption,
  },
  examples: [
    "tspack list lapack",
    "tspack list -d 'fourier transform'",
    "tspack list 'py-*' --count",
  ],
  async run({ positionals, options }, context) {
    requireAtMostOne(options, ["count", "update"]);
    const { terminal } = context;
    const { names, records, unknownPackageHint } = await listRecipes(context, positionals, {
      ...options,
      namespaces: [...options.repo, ...options.namespace],
    });

    if (options.count) return terminal.print(String(names.length));
    const asJson = options.json || options.format === "version_json";
    const forPeople = terminal.outputIsTerminal && options.update === undefined && !asJson;

    const plain = forPeople ? formatColumns(names, terminal.columns) : names;
    const lines = asJson ? [JSON.stringify(records(), null, 2)] : plain;
    const text = lines.map((line) => `${line}\n`).join("");
    if (options.update === undefined) terminal.write(text);
    else writeFileAtomic(resolve(context.workingDirectory, options.update), text);
    if (forPeople) terminal.status(countOf(names.length, "package"));
    if (names.length === 0 && unknownPackageHint) terminal.note(unknownPackageHint);
  },
});
