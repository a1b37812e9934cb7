import { readLogTail } from "../build/build-log.ts";
import { testPackage, type TestResult } from "../build/test-package.ts";
import { testId, TestSuite } from "../build/test-suite.ts";
import { REPORTED_LOG_BYTES, suiteOf } from "../install/install-report.ts";
import type { JunitSuite } from "../install/junit-report.ts";
import { TspackError } from "../system/errors.ts";
import { cleanlinessOptions, dirtyChoice } from "./build-options.ts";
import { defineCommand } from "./command.ts";
import { showLogExcerpt } from "./install-failures.ts";
import { untilInterrupted } from "./interruption.ts";
import { namedInstallations } from "./named-installations.ts";
import { configuredJobs, workshopOf } from "./parts/workshop.ts";
import { reportOptions, reportWriter } from "./report-options.ts";
import { summaryLine, testStageOf } from "./test-suites.ts";

const OUTCOMES = {
  PASSED: "passed",
  FAILED: "failed",
  SKIPPED: "skipped",
  NO_TESTS: "skipped",
} as const;

function junitSuite({ node, status, failures, seconds, logPath }: TestResult): JunitSuite {
  const message = status === "NO_TESTS" ? "No tests" : failures.join("\n");
  const output = readLogTail(logPath, REPORTED_LOG_BYTES);
  const outcome = OUTCOMES[status];
  return suiteOf(node, [
    { className: node.name, name: node.hash, seconds, outcome, message, output },
  ]);
}

export const testRun = defineCommand({
  summary: "Run the stand-alone tests of installed packages (all of them by default)",
  arguments: "[SPEC...]",
  options: {
    alias: { type: "string", value: "NAME", help: "Name the results, for `test results`" },
    "fail-fast": { type: "boolean", help: "Stop a package's tests at its first failure" },
    "fail-first": { type: "boolean", help: "Stop at the first package that fails" },
    externals: { type: "boolean", help: "Test externals too" },
    explicit: { type: "boolean", short: "x", help: "Test only what was installed by name" },
    "keep-stage": { type: "boolean", help: "Keep the folders of tests that pass" },
    timeout: { type: "integer", value: "SECONDS", help: "Fail a package whose tests take longer" },
    ...cleanlinessOptions,
    ...reportOptions,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const writeReport = reportWriter(context, options);
    const nodes = await namedInstallations(context, positionals, {
      all: true,
      explicit: options.explicit || undefined,
    });
    if (nodes.length === 0) return terminal.status("No installed packages to test");
    const workshop = await workshopOf(context, { dirty: dirtyChoice(options) });
    const suite = TestSuite.create(testStageOf(context), nodes, options.alias);
    terminal.status(`Test suite ${suite.name}`);
    const results: TestResult[] = [];
    await untilInterrupted(async (signal) => {
      for (const node of nodes) {
        const result = await testPackage(node, suite, workshop, {
          failFast: options["fail-fast"],
          keepStage: options["keep-stage"],
          externals: options.externals,
          timeoutSeconds: options.timeout,
          jobs: configuredJobs(context),
          onOutput: context.options.verbose ? (output) => terminal.write(output) : undefined,
          signal,
        });
        results.push(result);
        terminal.status(`${testId(node)} ${result.status}`);
        if (result.status !== "FAILED") continue;
        showLogExcerpt(terminal, result.logPath);
        if (options["fail-first"]) break;
      }
    });
    await writeReport?.(results.map(junitSuite));
    terminal.print(summaryLine(results.map(({ status }) => status)));
    const failed = results.filter(({ status }) => status === "FAILED").map(({ node }) => node.name);
    if (failed.length === 0) return;
    throw new TspackError("TESTS_FAILED", `The tests of ${failed.join(", ")} failed.`, {
      hint: `\`tspack test results -l ${suite.name}\` shows their logs.`,
    });
  },
});
