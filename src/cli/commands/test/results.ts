import { readLogTail } from "../../../build/build-log.ts";
import { testId, type TestStatus, type TestSuite } from "../../../build/test-suite.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { namedSuites } from "../../../operations/packaging/test-suites.ts";
import { queryAnyInstalled } from "../../../operations/query/select-installed.ts";
import { jsonOption } from "../../options/json.ts";
import { LONGEST_LOG_SHOWN } from "../../output/install-failures.ts";
import { summaryLine } from "../../output/test-summary.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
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
