import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { packageRoot } from "../../../src/system/package-root.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { linesOf, scripted } from "../install/site.ts";

interface Job {
  stage: string;
  tags?: string[];
  needs?: (string | { job: string; pipeline?: string })[];
  variables?: Record<string, string>;
  before_script?: string[];
  script: string[];
}
type Pipeline = Record<string, Job> & { stages?: string[]; variables?: Record<string, string> };

const needs = (...specs: string[]) => ({ dependencies: specs.map((spec) => ({ spec })) });
const noted = (name: string, fields = {}, more = "") =>
  scripted(
    `echo ${name} >> "$HOME/built"; [ ! -e "$HOME/break-${name}" ] || { echo "error: broken"; exit 1; }; echo "$1" > "$1/home"`,
    fields,
    more,
  );

/** A GitLab project with its recipes, an included file and an environment, and a cache outside it. */
function project(ci: string, specs = "app"): Sandbox {
  const recipes = {
    base: noted("base"),
    left: noted("left", needs("base")),
    right: noted("right", needs("base", "system")),
    system: noted("system"),
    app: noted("app", needs("left", "right")),
    lone: noted("lone"),
  };
  const sandbox = temporarySandbox({
    ".spack/repos.yaml": "repos:: {}",
    ".spack/mirrors.yaml": "mirrors:: {}",
    "project/repo/repo.yaml": "repo: {namespace: site}",
    "project/common/packages.yaml":
      "packages: {system: {buildable: false, externals: [{spec: system@1.0, prefix: /usr}]}}",
    "project/stack/spack.yaml": `spack:
  specs: [${specs}]
  include: [../common]
  repos: {site: $env/../repo}
  mirrors: {buildcache-destination: ../../cache}
  ci:
${ci.replace(/^/gm, "    ")}
`,
  });
  for (const [name, text] of Object.entries(recipes))
    sandbox.write({ [`project/repo/packages/${name}/package.ts`]: text });
  return sandbox;
}

const attemptGenerate = (sandbox: Sandbox, args: string[] = [], env = {}) =>
  sandbox.attempt(["-e", "stack", "ci", "generate", ...args], {
    cwd: sandbox.path("project"),
    env,
  });

async function generate(sandbox: Sandbox, args: string[] = [], env = {}): Promise<Pipeline> {
  const { exitCode, stderr } = await attemptGenerate(sandbox, args, env);
  expect(exitCode, stderr).toBe(0);
  return parse(readFileSync(sandbox.path("project/.gitlab-ci.yml"), "utf8"), { version: "1.1" });
}

const packageOf = (jobName: string) => jobName.split("@")[0];
const buildJobs = (pipeline: Pipeline) =>
  Object.keys(pipeline).filter((name) => name.includes("@"));
const builtBy = (pipeline: Pipeline) => buildJobs(pipeline).map(packageOf).sort();

/** As a runner does: in a checkout and a store of its own, with nothing but the cache in common. */
async function runJob(sandbox: Sandbox, pipeline: Pipeline, start: string, env = {}) {
  const name = Object.keys(pipeline).find((key) => packageOf(key) === start)!;
  const { before_script = [], script, variables } = pipeline[name];
  const [cwd, store] = [sandbox.path(`runner-${start}`), sandbox.path(`store-${start}`)];
  for (const folder of [cwd, store]) rmSync(folder, { recursive: true, force: true });
  cpSync(sandbox.path("project"), cwd, { recursive: true });
  const PATH = `${packageRoot}/bin:${sandbox.env.PATH}`;
  return sandbox.spawn("bash", ["-ec", [...before_script, ...script].join("\n")], {
    cwd,
    env: {
      ...pipeline.variables,
      ...variables,
      PATH,
      CI_PROJECT_DIR: cwd,
      TSPACK_HOME: store,
      ...env,
    },
  });
}

async function runPipeline(sandbox: Sandbox, pipeline: Pipeline, env = {}): Promise<void> {
  for (const stage of pipeline.stages!) {
    for (const name of Object.keys(pipeline).filter((key) => pipeline[key].stage === stage)) {
      const { exitCode, stderr } = await runJob(sandbox, pipeline, packageOf(name), env);
      expect(exitCode, `${name}: ${stderr}`).toBe(0);
    }
  }
}

test("the generated jobs, run in order, fill a signed cache that needs no further job", async () => {
  const sandbox = project(`pipeline-gen:
- submapping:
  - match: [left]
    build-job:
      tags: [big]
      before_script: [". ${packageRoot}/share/spack/setup-env.sh"]
      script::
      - - spack env activate --without-view {env_dir}
        - spack spec /$SPACK_JOB_SPEC_DAG_HASH
      - spack ci rebuild -j 2 --tests --timeout 60
- any-job: {tags: [linux]}`);
  await sandbox.tspack("gpg", "create", "--export-secret", "key", "Builder", "builder@example.org");
  const keys = { SPACK_SIGNING_KEY: readFileSync(sandbox.path("key")).toString("base64") };
  const parent = { CI_JOB_NAME: "generate", CI_PIPELINE_ID: "17", SPACK_REQUIRE_SIGNING: "true" };
  const pipeline = await generate(sandbox, ["--artifacts-root", "my artifacts"], parent);
  expect(builtBy(pipeline)).toEqual(["app", "base", "left", "right"]);
  const [, left, right, app] = buildJobs(pipeline);
  expect(pipeline[left].tags).toEqual(["big", "linux"]);
  expect(pipeline[app].needs).toEqual([
    { job: left, artifacts: false },
    { job: right, artifacts: false },
    { job: "generate", pipeline: "17" },
  ]);

  expect((await runJob(sandbox, pipeline, "base")).stderr).toContain(
    "needs exactly one signing key",
  );
  expect((await runJob(sandbox, pipeline, "app", keys)).stderr).toContain("No binary of base@1.0");
  await runPipeline(sandbox, pipeline, keys);
  expect((await runJob(sandbox, pipeline, "app", keys)).stdout).toContain("No need to rebuild app");
  expect(readdirSync(sandbox.path("runner-left/my artifacts/logs"))).toContain(
    "spack-build-out.txt.gz",
  );
  expect(existsSync(sandbox.path("runner-left/my artifacts/tests/ci-test-results.xml"))).toBe(true);

  await sandbox.tspack("-e", "project/stack", "install", "--cache-only");
  expect(linesOf(sandbox, "built")).toEqual(["base", "left", "right", "app"]);
  const idle = await generate(sandbox, ["--check-index-only"]);
  expect(Object.keys(idle)).toEqual(["workflow", "no-specs-to-rebuild"]);
  const everything = await generate(sandbox, ["--no-prune-dag", "--no-prune-externals"]);
  expect(builtBy(everything)).toEqual(["app", "base", "left", "right", "system"]);
  expect(everything[app].variables?.SPACK_SPEC_NEEDS_REBUILD).toBe("False");
  expect(everything.variables?.SPACK_REBUILD_EVERYTHING).toBe("True");
});

test("a build that fails on a protected branch keeps its log, and stops later pipelines", async () => {
  const sandbox = project("broken-specs-url: $HOME/broken\nrebuild-index: false", "lone");
  const pipeline = await generate(sandbox, [], { SPACK_PIPELINE_TYPE: "spack_protected_branch" });
  expect(pipeline.stages).toEqual(["stage-0"]);
  sandbox.write({ "break-lone": "" });
  const failed = await runJob(sandbox, pipeline, "lone", {
    CI_JOB_URL: "https://gitlab.invalid/jobs/5",
  });
  expect(failed.exitCode).toBe(1);
  expect(failed.stderr).toContain("tspack install jobs_scratch_dir/reproduction/lone.json");
  expect(linesOf(sandbox, "runner-lone/jobs_scratch_dir/logs/spack-build-out.txt")).toContain(
    "error: broken",
  );
  const refused = await attemptGenerate(sandbox);
  expect(refused.exitCode).toBe(1);
  expect(refused.stderr).toMatch(
    /known to be broken.*\n {2}lone@1.0\/\w{7} https:\/\/gitlab.invalid\/jobs\/5/,
  );

  rmSync(sandbox.path("break-lone"));
  sandbox.write({ cache: "a file where the cache should be" });
  expect((await runJob(sandbox, pipeline, "lone")).exitCode).toBe(100);
  rmSync(sandbox.path("cache"));
  await runPipeline(sandbox, pipeline);
  expect(readdirSync(sandbox.path("broken"))).toEqual([]);
});

test("--prune-unaffected keeps what the last commit touched, its dependents and what they need", async () => {
  const sandbox = project("target: gitlab", "app, lone");
  const commit = async (files: Record<string, string>) => {
    sandbox.write(files);
    const script =
      "git init -q; git add repo stack/spack.yaml; git -c user.name=a -c user.email=a@example.org commit -qm change";
    expect(
      (await sandbox.spawn("sh", ["-ec", script], { cwd: sandbox.path("project") })).exitCode,
    ).toBe(0);
  };
  const affected = async (env = {}) =>
    builtBy(await generate(sandbox, ["--prune-unaffected"], env));
  await commit({});
  await commit({ "project/repo/packages/left/fix.patch": "" });
  expect(await affected()).toEqual(["app", "base", "left", "right"]);
  expect(await affected({ SPACK_PRUNE_UNTOUCHED_DEPENDENT_DEPTH: "0" })).toEqual(["base", "left"]);
  const manifest = readFileSync(sandbox.path("project/stack/spack.yaml"), "utf8");
  await commit({
    "project/stack/spack.yaml": `${manifest}# edited\n`,
    "project/repo/packages/left/fix.patch": "\n",
  });
  expect(await affected()).toContain("lone");
});

test("a project that cannot give a pipeline is told why, and gets no file", async () => {
  const refusal = async (ci: string, args: string[] = []) => {
    const sandbox = project(ci, "lone");
    const { exitCode, stderr } = await attemptGenerate(sandbox, args);
    expect(readdirSync(sandbox.path("project"))).toEqual(["common", "repo", "stack"]);
    return `${exitCode} ${stderr}`;
  };
  expect(await refusal("")).toMatch(/^1 .*has no `ci` configuration/);
  expect(await refusal("target: jenkins")).toMatch(/^1 .*spack.yaml:7: .*"jenkins"/);
  expect(await refusal("pipeline-gen:\n- submapping:\n  - match: ['a ]']")).toMatch(
    /^1 [^]*spack.yaml:9: /,
  );
  expect(await refusal("target: gitlab", ["--artifacts-root", "../out"])).toMatch(
    /^2 .*lies outside/,
  );
});
