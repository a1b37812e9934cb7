import { join, relative } from "node:path";
import { parseKeys } from "../../buildcache/trust/keys.ts";
import { markBroken, unmarkBroken } from "../../ci/broken-specs.ts";
import { pipelineTypeOf, switchOf } from "../../ci/pipeline-variables.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import { keyringOf } from "../../context/keyring.ts";
import { shownUrl } from "../../context/mirrors.ts";
import type { Environment } from "../../environment/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { nodesToStore } from "../../spec/spec-json.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import { fromSystemError } from "../../system/from-system-error.ts";
import { install } from "../install/install.ts";
import type { InstallOptions } from "../install/options.ts";
import { testPackages } from "../packaging/run-tests.ts";
import { pushOne } from "../share/push-one.ts";
import { brokenSpecsOf, cachedHashes, destinationOf } from "./caches.ts";
import { artifactFolder, keepBuildLogs, writeReproduction } from "./job-artifacts.ts";

export interface RebuildOptions {
  readonly tests?: boolean;
  /** For the tests, in seconds. */
  readonly timeout?: number;
  readonly noFailFast?: boolean;
  readonly jobs?: number;
}

/** Spack's status for a package that was built but not pushed. */
const PUSH_FAILED_STATUS = 100;

function nodeOfJob({ variables }: Context, environment: Environment): ConcreteSpec {
  const hash = variables.SPACK_JOB_SPEC_DAG_HASH;
  if (!hash) {
    throw usageError(
      "SPACK_JOB_SPEC_DAG_HASH is not set, so there is nothing to rebuild.",
      "Each job that `tspack ci generate` writes sets it to the hash of its package.",
    );
  }
  const node = nodesToStore(environment.roots).find((one) => one.hash === hash);
  if (node) return node;
  throw new TspackError("NOT_IN_ENVIRONMENT", `${environment.lockfilePath} has no hash ${hash}.`, {
    hint: "Run this in the pipeline's environment, $SPACK_CONCRETE_ENV_DIR.",
  });
}

/** Returns whether there is a key to sign with, and whether there is one to check signatures with. */
async function prepareKeys(context: Context): Promise<{ signs: boolean; verifies: boolean }> {
  const { SPACK_SIGNING_KEY: encoded, SPACK_REQUIRE_SIGNING: required } = context.variables;
  const keyring = await keyringOf(context);
  const given = encoded
    ? await parseKeys(Buffer.from(encoded, "base64"), "$SPACK_SIGNING_KEY")
    : [];
  for (const key of given) await keyring.add(key);
  const { length } = await keyring.signing();
  if (switchOf(required) && length !== 1) {
    const message = `SPACK_REQUIRE_SIGNING needs exactly one signing key, and there are ${length}.`;
    throw new TspackError("UNKNOWN_KEY", message, {
      hint: "Put the key, in base 64, in SPACK_SIGNING_KEY, or add it with `tspack gpg trust`.",
    });
  }
  if (length > 1) context.reporter.warn("With several signing keys, the package goes unsigned.");
  return { signs: length === 1, verifies: (await keyring.trusted()).length > 0 };
}

async function installDependencies(
  context: Context,
  node: ConcreteSpec,
  options: InstallOptions,
): Promise<void> {
  await install(context, { roots: [node], ...options, only: "dependencies" });
  const cacheOnly = { package: "only", dependencies: "only" } as const;
  if (node.buildSpec)
    await install(context, {
      roots: [node.buildSpec],
      ...options,
      caches: cacheOnly,
      explicit: false,
    });
}

/** A protected branch keeps the list, so that other pipelines do not try what cannot be built. */
async function recordOutcome(
  context: Context,
  node: ConcreteSpec,
  isBroken: boolean,
): Promise<void> {
  const { reporter, variables } = context;
  if (pipelineTypeOf(variables) !== "PROTECTED_BRANCH") return;
  try {
    const storage = await brokenSpecsOf(context);
    if (storage)
      await (isBroken ? markBroken(storage, node, variables) : unmarkBroken(storage, node));
  } catch (error) {
    reporter.warn(`Cannot update the list of broken specs. ${messageOf(error)}`);
  }
}

/** A failed test is reported, but keeps no package out of the cache. */
export async function runTests(
  context: Context,
  node: ConcreteSpec,
  options: RebuildOptions,
): Promise<void> {
  const { warn } = context.reporter;
  if (configOf(context).get("ci")["broken-tests-packages"]?.includes(node.name))
    return warn(`The tests of ${node.name} are not run: it is in ci:broken-tests-packages.`);
  const junit = { file: join(artifactFolder(context, "tests"), "ci-test-results.xml") };
  const { timeout, noFailFast } = options;
  await testPackages(context, [node], { junit, timeout, failFast: !noFailFast }).catch(
    (error: unknown) => {
      if (!(error instanceof TspackError) || error.code === "INTERRUPTED") throw error;
      warn(error.message);
    },
  );
}

function pushPackage(context: Context, node: ConcreteSpec, signs: boolean): Promise<void> {
  const mirror = destinationOf(context, "push");
  return context.interruptible(async (signal) => {
    try {
      await pushOne(context, mirror, node, { signal, signed: signs, unsigned: !signs });
    } catch (cause) {
      signal.throwIfAborted();
      const known = cause instanceof TspackError ? cause : fromSystemError(cause);
      if (!known) throw cause;
      const message = `Failed to push ${labelOf(node)} to ${shownUrl(mirror)}. ${known.message}`;
      throw new TspackError(known.code, message, {
        hint: known.hint,
        cause,
        exitCode: PUSH_FAILED_STATUS,
      });
    }
  });
}

/** Builds, tests and pushes the package of the job that this runs in. */
export async function rebuild(context: Context, options: RebuildOptions): Promise<void> {
  const { reporter, variables } = context;
  const environment = requireEnvironment(context, "ci rebuild");
  const node = nodeOfJob(context, environment);
  destinationOf(context, "push");
  const { signs, verifies } = await prepareKeys(context);
  const specFile = writeReproduction(context, environment, node);
  if (node.external) return reporter.status(`No need to rebuild ${labelOf(node)}: it is external.`);
  const isForced = switchOf(variables.SPACK_REBUILD_EVERYTHING);
  if (!isForced && (await cachedHashes(context, [node])).size > 0)
    return reporter.status(`No need to rebuild ${labelOf(node)}: a build cache has it.`);

  const settings: InstallOptions = {
    jobs: options.jobs,
    failFast: switchOf(variables.SPACK_CI_FAIL_FAST) ?? !options.noFailFast,
    caches: { package: "never", dependencies: "only" },
    // The jobs of a pull request have no key, so their binaries are unsigned.
    unsigned: !verifies || pipelineTypeOf(variables) === "PULL_REQUEST",
  };
  if (!verifies) reporter.note("No key is trusted, so signatures are not checked.");
  await installDependencies(context, node, settings);
  try {
    await install(context, { roots: [node], ...settings, only: "package", verbose: true });
  } catch (error) {
    if (!(error instanceof TspackError) || error.code !== "INSTALL_FAILED") throw error;
    await recordOutcome(context, node, true);
    const hint = `To try it elsewhere, download the job's artifacts and run \`tspack install ${relative(context.workingDirectory, specFile)}\`.`;
    throw new TspackError(error.code, error.message, { hint });
  } finally {
    await keepBuildLogs(context, node);
  }
  if (options.tests) await runTests(context, node, options);
  await pushPackage(context, node, signs);
  await recordOutcome(context, node, false);
}
