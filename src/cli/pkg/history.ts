/* The commands of `pkg` that ask git. */
import { dirname } from "node:path";
import { RecipeHistory, type RecipeChanges } from "../../repo/recipe-history.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand, type Command, type OptionDefinitions } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { printNames } from "../queries/print.ts";
import { recipeFileOf } from "./recipe-files.ts";

const queryOptions = {
  repo: {
    type: "string",
    short: "r",
    value: "NAMESPACE",
    help: "Ask about this repository, not builtin or else the first",
  },
  ...jsonOption,
} as const satisfies OptionDefinitions;

const KINDS = { A: "added", R: "removed", C: "changed" } as const;
const RANGE = {
  arguments: "[FROM] [TO]",
  description: "FROM is HEAD^ and TO is HEAD unless given. BRANCH... is where HEAD left BRANCH.",
};

async function historyOf(context: Context, wanted: string | undefined): Promise<RecipeHistory> {
  const all = await reposOf(context);
  if (wanted !== undefined) requireNamespace(all, wanted);
  const chosen = all.repositories.find(({ namespace }) => namespace === (wanted ?? "builtin"));
  return new RecipeHistory(chosen ?? all.repositories[0], { variables: context.variables });
}

async function changesOf(
  context: Context,
  repository: string | undefined,
  [from = "HEAD^", to = "HEAD"]: readonly string[],
): Promise<RecipeChanges & { from: string; to: string }> {
  return { from, to, ...(await (await historyOf(context, repository)).changes(from, to)) };
}

function answer({ terminal }: Context, names: string[], isJson: boolean): void {
  if (isJson) terminal.printJson(names);
  else printNames(terminal, names);
}

export const list = defineCommand({
  summary: "List the packages of a git revision",
  arguments: "[REVISION]",
  options: queryOptions,
  async run({ options, positionals: [revision = "HEAD"] }, context) {
    const history = await historyOf(context, options.repo);
    answer(context, await history.packagesAt(revision), options.json);
  },
});

export const diff = defineCommand({
  summary: "List the packages that only one of two revisions has",
  ...RANGE,
  options: queryOptions,
  async run({ options, positionals }, context) {
    const { from, to, added, removed } = await changesOf(context, options.repo, positionals);
    if (options.json) return context.terminal.printJson({ added, removed });
    for (const [revision, names] of [
      [from, removed],
      [to, added],
    ] as const) {
      if (names.length > 0) context.terminal.print(`${revision}:`);
      printNames(context.terminal, names, 4);
    }
  },
});

export const listOf = (kind: "added" | "removed"): Command =>
  defineCommand({
    summary: `List the packages that were ${kind} between two revisions`,
    ...RANGE,
    options: queryOptions,
    async run({ options, positionals }, context) {
      answer(context, (await changesOf(context, options.repo, positionals))[kind], options.json);
    },
  });

export const changed = defineCommand({
  summary: "List the packages that were changed between two revisions",
  ...RANGE,
  options: {
    type: {
      type: "string",
      short: "t",
      value: "LETTERS",
      help: "Added (A), removed (R), changed (C)",
    },
    ...queryOptions,
  },
  async run({ options, positionals }, context) {
    const letters = options.type?.toUpperCase() ?? "C";
    if (!/^[ARC]+$/.test(letters)) throw usageError("--type takes the letters A, R and C.");
    const changes = await changesOf(context, options.repo, positionals);
    const kinds = Object.entries(KINDS).filter(([letter]) => letters.includes(letter));
    answer(context, kinds.flatMap(([, kind]) => changes[kind]).sort(), options.json);
  },
});

export const add = defineCommand({
  summary: "Run `git add` on packages' folders",
  arguments: "PACKAGE...",
  async run({ positionals }, context) {
    const repositories = await reposOf(context);
    const files = positionals.map((name) => recipeFileOf(repositories, { name }));
    for (const { repository, path } of files)
      await new RecipeHistory(repository, { variables: context.variables }).stage([dirname(path)]);
  },
});
