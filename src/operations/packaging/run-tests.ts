import { readLogTail } from "../../build/build-log.ts";
import { testPackage, type TestResult } from "../../build/test-package.ts";
import { testId, TestSuite } from "../../build/test-suite.ts";
import { configuredJobs, buildServicesOf } from "../../context/build-site.ts";
import type { Context } from "../../context/context.ts";
import { REPORTED_LOG_BYTES, suiteOf } from "../../install/install-report.ts";
import type { JunitSuite } from "../../install/junit-report.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";
import { writeJunitReport, type JunitChoice } from "../install/junit.ts";
import { testStageOf } from "./test-suites.ts";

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

export interface TestRunOptions {
  /** Names the suite. */
  readonly alias?: string;
  /** Stop a package's tests at its first failure. */
  readonly failFast?: boolean;
  /** Stop at the first package that fails. */
  readonly failFirst?: boolean;
  readonly externals?: boolean;
  readonly keepStage?: boolean;
  /** In seconds. */
  readonly timeout?: number;
  readonly dirty?: boolean;
  readonly junit?: JunitChoice;
  readonly onOutput?: (output: string | Uint8Array) => void;
  /** Hears the results of a run that was not interrupted. */
  readonly onEnd?: (results: readonly TestResult[]) => void;
}

/** Runs the stand-alone tests of installed packages. Throws if those of one failed. */
export async function testPackages(
  context: Context,
  nodes: readonly ConcreteSpec[],
  options: TestRunOptions,
): Promise<void> {
  const { reporter } = context;
  const services = await buildServicesOf(context, { dirty: options.dirty });
  const suite = TestSuite.create(testStageOf(context), nodes, options.alias);
  reporter.status(`Test suite ${suite.name}`);
  const results: TestResult[] = [];
  await context.interruptible(async (signal) => {
    const settings = {
      ...options,
      timeoutSeconds: options.timeout,
      jobs: configuredJobs(context),
      signal,
    };
    for (const node of nodes) {
      const result = await testPackage(node, suite, services, settings);
      results.push(result);
      reporter.status(`${testId(node)} ${result.status}`);
      if (result.status !== "FAILED") continue;
      reporter.emit({ kind: "test-failed", logPath: result.logPath });
      if (options.failFirst) break;
    }
  });
  if (options.junit) await writeJunitReport(context, options.junit, results.map(junitSuite));
  options.onEnd?.(results);
  const failed = results.filter(({ status }) => status === "FAILED").map(({ node }) => node.name);
  if (failed.length === 0) return;
  throw new TspackError("TESTS_FAILED", `The tests of ${failed.join(", ")} failed.`, {
    hint: `\`tspack test results -l ${suite.name}\` shows their logs.`,
  });
}
