import { readLogTail } from "../../build/build-log.ts";
import { testId, type TestStatus, type TestSuite } from "../../build/test-suite.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import { LONGEST_LOG_SHOWN } from "../install-failures.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { readableRecipes } from "../queries/recipes.ts";
import { queryAnyInstalled, queryInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import { testRun } from "../test-run.ts";
import { namedSuites, summaryLine } from "../test-suites.ts";
import { yesOption } from "../yes-option.ts";

const list = defineCommand({
  summary: "List the installed packages that have stand-alone tests",
  arguments: "[TAG...]",
  options: {
    all: { type: "boolean", short: "a", help: "List every recipe that has some, installed or not" },
    ...jsonOption,
  },
  async run({ positionals: tags, options }, context) {
    const { terminal, variables } = context;
    const store = storeOf(context);
    const repositories = await reposOf(context);
    if (options.all) {
      const names = readableRecipes(context, repositories)
        .filter((recipe) => recipe.tests?.length && tags.every((tag) => recipe.tags.includes(tag)))
        .map(({ name }) => name);
      return options.json
        ? terminal.printJson(names)
        : names.forEach((name) => terminal.print(name));
    }
    const found: object[] = [];
    const roots = (await queryInstalled(context, undefined))
      .filter(({ name }) => repositories.has(name))
      .filter(({ name }) => tags.every((tag) => repositories.packagesTagged(tag).includes(name)))
      .map(({ spec }) => spec)
      .sort(compareNodes);
    const prefixOf = (node: ConcreteSpec): string => store.prefixOf(node);
    const session = repositories.openSession({ roots, prefixOf, variables });
    try {
      for (const node of roots) {
        const tests = await session
          .behaviourOf(node)
          .then((behaviour) => behaviour.tests())
          .catch((error: unknown) => terminal.warn(`${node.name}: ${messageOf(error)}`));
        if (!tests?.length) continue;
        const { name, version, hash } = node;
        if (options.json) found.push({ name, version, hash, tests });
        else terminal.print(`${hash.slice(0, 7)} ${name}@${version}`);
      }
      if (options.json) terminal.printJson(found);
    } finally {
      await session.close();
    }
  },
});

const results = defineCommand({
  summary: "Show the results of test suites, for all packages or the specs after --",
  arguments: "[SUITE...]",
  takesCommand: true,
  options: {
    logs: { type: "boolean", short: "l", help: "Show each package's log" },
    failed: { type: "boolean", short: "f", help: "Show only failures" },
    ...jsonOption,
  },
  async run({ options, positionals, command: words }, context) {
    const { terminal } = context;
    const specs = specsFromArguments(context, words);
    const wanted =
      specs.length > 0 && (await queryAnyInstalled(context, specs)).map(({ spec }) => testId(spec));
    const suites = namedSuites(context, positionals);
    const resultsOf = (suite: TestSuite): [string, TestStatus][] =>
      [...suite.results()].filter(([id]) => !wanted || wanted.includes(id));
    if (options.json) {
      const records = suites.flatMap((suite) =>
        resultsOf(suite).map(([id, status]) => ({
          suite: suite.name,
          id,
          status,
          log: suite.logPath(id),
        })),
      );
      return terminal.printJson(
        records.filter(({ status }) => !options.failed || status === "FAILED"),
      );
    }
    if (suites.length === 0) terminal.status("No test suites with results to report");
    for (const suite of suites) {
      const found = resultsOf(suite);
      if (found.length === 0) continue;
      terminal.status(
        `${options.failed ? "Failing results" : "Results"} for test suite '${suite.name}':`,
      );
      for (const [id, status] of found) {
        if (options.failed && status !== "FAILED") continue;
        terminal.status(`  ${id} ${status}`);
        if (options.logs) terminal.write(readLogTail(suite.logPath(id), LONGEST_LOG_SHOWN));
      }
      terminal.print(summaryLine(found.map(([, status]) => status)));
    }
  },
});

const find = defineCommand({
  summary: "List the test suites whose names match",
  arguments: "[PATTERN...]",
  options: jsonOption,
  async run({ positionals, options }, context) {
    const { default: picomatch } = await import("picomatch");
    const patterns = positionals.map((text) => (/[*?]/.test(text) ? text : `*${text}*`));
    const matches = picomatch(patterns.length > 0 ? patterns : "*", { nocase: true });
    const names = namedSuites(context, []).flatMap(({ name }) => (matches(name) ? name : []));
    if (options.json) context.terminal.printJson(names);
    else for (const name of names) context.terminal.print(name);
  },
});

const status = defineCommand({
  summary: "Say how far test suites have come",
  arguments: "[SUITE...]",
  options: jsonOption,
  run({ positionals, options }, context) {
    const suites = namedSuites(context, positionals).map((suite) => ({
      name: suite.name,
      done: suite.results().size,
      all: suite.size(),
    }));
    if (options.json) return context.terminal.printJson(suites);
    for (const { name, done, all } of suites) {
      const state = done === all ? "completed" : `has results for ${done} of ${all} packages`;
      context.terminal.status(`Test suite ${name} ${state}`);
    }
  },
});

const remove = defineCommand({
  summary: "Remove the results of test suites (all of them by default)",
  arguments: "[SUITE...]",
  options: yesOption,
  async run({ options, positionals }, context) {
    const suites = namedSuites(context, positionals);
    if (suites.length === 0) return context.terminal.status("No test suites to remove");
    const question = `Remove the results of ${suites.map(({ name }) => name).join(", ")}?`;
    if (!options["yes-to-all"] && !(await context.terminal.confirm(question))) {
      throw new TspackError("DECLINED", "Nothing was removed.");
    }
    for (const suite of suites) suite.remove();
  },
});

export default defineGroup({
  summary: "Run and review the stand-alone tests of installed packages",
  group: "Build and install",
  examples: ["tspack test run --alias nightly", "tspack test results --failed nightly"],
  subcommands: { run: testRun, list, results, find, status, remove },
});
