import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { removeTree } from "../store/prefix-files.ts";
import { messageOf } from "../system/errors.ts";
import { openPackageSession, type BuildServices } from "./build-environment.ts";
import { BuildLog } from "./build-log.ts";
import { testId, type TestStatus, type TestSuite } from "./test-suite.ts";

export interface TestOptions {
  /** Stop a package's tests at its first failure. */
  readonly failFast?: boolean;
  readonly keepStage?: boolean;
  /** Externals are skipped without it. */
  readonly externals?: boolean;
  readonly timeoutSeconds: number | undefined;
  readonly jobs: number;
  readonly signal: AbortSignal;
  readonly onOutput?: (output: string | Uint8Array) => void;
}

export interface TestResult {
  readonly node: ConcreteSpec;
  readonly status: TestStatus;
  /** One for each test that failed. */
  readonly failures: readonly string[];
  readonly seconds: number;
  readonly logPath: string;
}

interface Run {
  readonly node: ConcreteSpec;
  readonly directory: string;
  readonly log: BuildLog;
  readonly failures: string[];
}

async function runTests(
  { node, directory, log, failures }: Run,
  services: BuildServices,
  { failFast, jobs, signal }: TestOptions,
): Promise<TestStatus> {
  mkdirSync(directory, { recursive: true });
  const folders = { stageDirectory: directory, sourceDirectory: directory };
  const request = { ...folders, jobs, runTests: false, log: log.write, signal };
  const { session, environment } = await openPackageSession(node, "test", services, request);
  try {
    const behaviour = await session.behaviourOf(node);
    const names = await behaviour.tests();
    if (names.length === 0) return "NO_TESTS";
    const variables = await environment();
    let passed = false;
    for (const name of names) {
      log.note(`test: ${name}`);
      try {
        const outcome = await behaviour.runTest(name, variables);
        passed ||= outcome === "passed";
        log.write(`${outcome.toUpperCase()}: ${node.name}::${name}\n`);
      } catch (error) {
        signal.throwIfAborted();
        failures.push(`${name}: ${messageOf(error)}`);
        log.write(`FAILED: ${node.name}::${name}: ${messageOf(error)}\n`);
        if (failFast) break;
      }
    }
    return failures.length > 0 ? "FAILED" : passed ? "PASSED" : "SKIPPED";
  } finally {
    await session.close();
  }
}

/** Runs the stand-alone tests of an installed package, and records the result in the suite. */
export async function testPackage(
  node: ConcreteSpec,
  suite: TestSuite,
  services: BuildServices,
  options: TestOptions,
): Promise<TestResult> {
  const { timeoutSeconds, signal: interruption } = options;
  const id = testId(node);
  const lock = await services.store.lockPrefix(node, "shared", { signal: interruption });
  const log = new BuildLog(suite.logPath(id), options.onOutput);
  const run: Run = { node, log, directory: join(suite.directory, id), failures: [] };
  const started = performance.now();
  const limit = timeoutSeconds ? AbortSignal.timeout(timeoutSeconds * 1000) : undefined;
  const signal = limit ? AbortSignal.any([interruption, limit]) : interruption;
  let status: TestStatus = "SKIPPED";
  try {
    log.note(`Testing package ${id}`);
    if (node.external && !options.externals)
      log.note("Skipped: add --externals to test an external");
    else status = await runTests(run, services, { ...options, signal });
  } catch (error) {
    interruption.throwIfAborted();
    const problem = limit?.aborted ? `timed out after ${timeoutSeconds} s` : messageOf(error);
    run.failures.push(problem);
    log.write(`FAILED: ${node.name}: ${problem}\n`);
    status = "FAILED";
  } finally {
    log.close();
    lock.release();
  }
  suite.record(id, status);
  if (status !== "FAILED" && !options.keepStage) removeTree(run.directory);
  const seconds = (performance.now() - started) / 1000;
  return { node, status, failures: run.failures, seconds, logPath: log.path };
}
