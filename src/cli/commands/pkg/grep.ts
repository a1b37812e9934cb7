import parse from "yargs-parser/browser";
import { reposOf } from "../../../context/repos.ts";
import { matchesIn } from "../../../operations/packaging/recipe-files.ts";
import type { RecipeFile } from "../../../repo/repository.ts";
import { usageError } from "../../../system/errors.ts";
import { captureProcess } from "../../../system/process.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand, type OptionDefinition } from "../../parser/command.ts";
import { runInForeground } from "../../run-in-foreground.ts";

/** Well below any system's limit on the length of a command line. */
const FILES_AT_ONCE = 500;

const flag = (short: string, help: string): OptionDefinition => ({ type: "boolean", short, help });
const lines = (short: string, where: string): OptionDefinition => ({
  type: "integer",
  short,
  help: `Show N lines ${where} a match`,
});

/** Under grep's own names, and passed on to it. */
const grepOptions = {
  regexp: { type: "list", short: "e", value: "PATTERN", help: "Search for this too" },
  "extended-regexp": flag("E", "Patterns are extended expressions"),
  "perl-regexp": flag("P", "Patterns are Perl expressions"),
  "fixed-strings": flag("F", "Patterns are plain text"),
  "ignore-case": flag("i", "Let upper and lower case match each other"),
  "word-regexp": flag("w", "Match whole words"),
  "invert-match": flag("v", "Show the lines that do not match"),
  "only-matching": flag("o", "Show only the part that matches"),
  "files-with-matches": flag("l", "List the recipes that match"),
  "files-without-match": flag("L", "List the recipes that do not"),
  count: flag("c", "Count the lines of each recipe that match"),
  quiet: flag("q", "Answer by the exit status alone"),
  "line-number": flag("n", "Show line numbers"),
  "with-filename": flag("H", "Show file names (the default)"),
  "no-filename": flag("h", "Show no file names"),
  "after-context": lines("A", "after"),
  "before-context": lines("B", "before"),
  context: lines("C", "around"),
} satisfies Record<string, OptionDefinition>;

/** These ask for what a list of matches cannot hold. */
const NOT_FOR_JSON = [
  "count",
  "quiet",
  "noFilename",
  "afterContext",
  "beforeContext",
  "context",
] as const;

export default defineCommand({
  summary: "Run grep, or $SPACK_GREP, on every recipe",
  arguments: "[PATTERN...]",
  description: "grep's other options go after `--`.",
  options: { ...grepOptions, ...jsonOption },
  async run({ options, positionals }, context) {
    const { terminal, variables } = context;
    if (positionals.length === 0 && options.regexp.length === 0)
      throw usageError("PATTERN is missing.");
    for (const name of NOT_FOR_JSON) requireAtMostOne(options, ["json", name]);
    const passed = Object.entries(grepOptions).flatMap(([name, { short }]) =>
      [options[parse.camelCase(name) as keyof typeof options]].flat().flatMap((value) => {
        if (value === undefined || value === false) return [];
        return value === true ? [`-${short}`] : [`-${short}`, String(value)];
      }),
    );
    const repositories = await reposOf(context);
    const recipes = repositories.repositories.flatMap(({ namespace }) =>
      repositories
        .packageNames(namespace)
        .flatMap((name) => repositories.recipeFile(name, namespace) ?? []),
    );
    const program = variables.SPACK_GREP || "grep";
    const matches: object[][] = [];

    async function search(files: readonly RecipeFile[]): Promise<number> {
      const words = ["-H", ...passed, ...positionals, ...files.map(({ path }) => path)];
      if (!options.json) return runInForeground([program, ...words], variables);
      const { status, stdout, stderr } = await captureProcess(program, ["-Zn", ...words], {
        variables,
      });
      terminal.writeMessage(stderr);
      matches.push(matchesIn(stdout, files));
      return status;
    }

    let outcome = 1;
    for (let start = 0; start < recipes.length; start += FILES_AT_ONCE) {
      const status = await search(recipes.slice(start, start + FILES_AT_ONCE));
      if (status > 1) return status;
      outcome = Math.min(outcome, status);
    }
    if (options.json) terminal.printJson(matches.flat());
    return outcome;
  },
});
