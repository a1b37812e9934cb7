import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { serviceAsker } from "../../src/ci/dynamic-mapping.ts";
import { gitlabPipeline, type PipelineSettings } from "../../src/ci/gitlab-pipeline.ts";
import { pipelineJobs } from "../../src/ci/pipeline-graph.ts";
import { pipelineText } from "../../src/ci/pipeline-text.ts";
import { directoryScope } from "../../src/config/scope.ts";
import { itemsOf, nodeAt } from "../../src/config/yaml/tree.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { testConfig } from "../support/config.ts";
import { temporaryServer } from "../support/http-server.ts";
import { makeNode } from "../support/installed.ts";
import { hasCheckout, hasReference, referencePath } from "../support/requirements.ts";

const zlib = makeNode("zlib@1.3");
const hdf5 = makeNode("hdf5@1.14", { l: [zlib] });
const app = makeNode("app@2", { l: [hdf5] });

interface Choices extends Partial<PipelineSettings> {
  roots?: ConcreteSpec[];
  pruned?: ConcreteSpec[];
  /** Folders of config above the user's. */
  scopes?: string[];
}

/** The pipeline as GitLab would read it, with each build job under its package's name. */
async function pipelineFor(
  text: string,
  { roots = [app], pruned = [], scopes = [], ...settings }: Choices = {},
) {
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  const config = testConfig(
    { "ci.yaml": text },
    { warn, scopes: () => scopes.map((path) => directoryScope(path, path, false)) },
  );
  const jobs = pipelineJobs(roots, (node) => !pruned.includes(node));
  const pipeline = await gitlabPipeline(jobs, {
    rules: itemsOf(nodeAt(config.node("ci"), ["pipeline-gen"])),
    type: undefined,
    artifactsRoot: "out",
    generator: undefined,
    buildGroup: undefined,
    rebuildIndex: true,
    destination: { fetch: "https://cache.invalid", push: "s3://cache" },
    source: "s3://older",
    variables: {},
    isCached: () => false,
    providers: (node, virtual) => node === zlib && virtual.name === "zlib-api",
    askService: () => Promise.reject(new Error("No test may ask a service that it did not start")),
    warn,
    ...settings,
  });
  const read = parse(pipelineText(pipeline), { version: "1.1", maxAliasCount: -1 });
  const named = Object.entries(read).map(([name, job]) => [name.split("@")[0], job]);
  return { ...Object.fromEntries(named), warnings };
}
const rules = (text: string) => `ci:\n  pipeline-gen:\n${text.replace(/^/gm, "  ")}`;
const neededBy = (job: { needs: { job: string }[] }) =>
  job.needs.map((need) => need.job.split("@")[0]);

test("a job needs the jobs behind a dependency that has none", async () => {
  const pipeline = await pipelineFor("", { pruned: [hdf5] });
  expect(neededBy(pipeline.app)).toEqual(["zlib"]);
  expect(pipeline.stages).toEqual(["stage-0", "stage-1", "stage-wait", "stage-rebuild-index"]);
  expect(pipeline.app.variables).toMatchObject({
    SPACK_JOB_SPEC_DAG_HASH: app.hash,
    SPACK_JOB_SPEC_PKG_VERSION: "2",
  });
});

test("the job of a spliced package needs that of its build spec", () => {
  const newer = makeNode("zlib@1.4");
  const spliced = makeNode("hdf5@1.14", { l: [newer] }, { buildSpec: hdf5 });
  const jobs = pipelineJobs([spliced], () => true);
  expect(jobs.at(-1)?.needs.map(({ node }) => node.hash)).toEqual([newer.hash, hdf5.hash]);
});

test("past GitLab's limit, needs that others imply are left out", async () => {
  const leaves = Array.from({ length: 51 }, (_, at) => makeNode(`leaf${at}@1`));
  const middle = makeNode("middle@1", { l: leaves });
  const pipeline = await pipelineFor("", {
    roots: [makeNode("top@1", { l: [middle, ...leaves] })],
  });
  expect(neededBy(pipeline.top)).toEqual(["middle"]);
  expect(pipeline.warnings).toEqual([expect.stringContaining("middle needs 51 jobs")]);
});

test("rules apply from the last to the first, with their markers and removals", async () => {
  const pipeline = await pipelineFor(
    rules(`- build-job-remove: {tags: [slow], "image:": any}
- build-job:
    before_script-: [[third, fourth]]
    script:: ["cd {env_dir}"]
    retry: {"when:": [api_failure]}
    artifacts: {paths: [mine], expire_in: 1 day}
    variables: {LEVEL: 3.10, ON: true, WORD: "on"}
- any-job: {before_script: [first], tags: [slow, linux, protected], image: debian}`),
  );
  expect(pipeline.zlib).toMatchObject({
    tags: ["linux"],
    before_script: ["first", "third", "fourth"],
    script: ["cd out/concrete_environment"],
    retry: { max: 2, when: ["api_failure"] },
    artifacts: {
      when: "always",
      expire_in: "1 day",
      paths: expect.arrayContaining(["out/logs", "mine"]),
    },
    variables: { LEVEL: "3.10", ON: "true", WORD: "on" },
  });
  expect(pipeline.zlib).not.toHaveProperty("image");
  expect(pipeline["rebuild-index"]).toMatchObject({ tags: ["slow", "linux"], image: "debian" });
});

test.each([
  ["first", ["virtual"], ["any"]],
  ["merge", ["any", "virtual"], ["any"]],
])("a submapping with match_behavior %s", async (behaviour, zlibTags, hdf5Tags) => {
  const pipeline = await pipelineFor(
    rules(`- match_behavior: ${behaviour}
  submapping:
  - {match: [hdf5, "@1.3"], build-job: {tags: [any]}}
  - {match: [zlib-api, hdf5@2], build-job: {tags: [virtual]}}`),
  );
  expect([pipeline.zlib.tags, pipeline.hdf5.tags, pipeline.app.tags]).toEqual([
    zlibTags,
    hdf5Tags,
    undefined,
  ]);
});

test("the type of a pipeline chooses its runners and its service jobs", async () => {
  const text = rules("- signing-job: {script: [sign]}\n- build-job: {tags: [public, notary]}");
  const [guarded, request, copy] = await Promise.all(
    (["PROTECTED_BRANCH", "PULL_REQUEST", "COPY_ONLY"] as const).map((type) =>
      pipelineFor(text, { type }),
    ),
  );
  expect([guarded.app.tags, request.app.tags]).toEqual([["protected"], ["public"]]);
  expect(guarded["sign-pkgs"]).toMatchObject({
    tags: ["aws", "protected", "notary"],
    variables: { SPACK_BUILDCACHE_DESTINATION: "s3://cache" },
  });
  expect(request).not.toHaveProperty("sign-pkgs");
  expect(copy.stages).toEqual(["copy", "stage-wait", "stage-rebuild-index"]);
  expect(copy.copy.variables.SPACK_BUILDCACHE_SOURCE).toBe("s3://older");
});

test("GitLab finds no variable in the address of a cache", async () => {
  const source = "file:///a$b";
  const { copy } = await pipelineFor(rules("- copy-job: {}"), { type: "COPY_ONLY", source });
  expect(copy.variables.SPACK_BUILDCACHE_SOURCE).toBe("file:///a$$b");
});

test("a dynamic mapping adds what its service answers and the rule allows", async () => {
  const { url, requests } = await temporaryServer((request, response) =>
    request.url?.includes("zlib")
      ? response.end(JSON.stringify({ variables: { MEMORY: "4G" }, script: ["other"] }))
      : response.writeHead(404).end(),
  );
  const warnings: string[] = [];
  const variables = { TOKEN: "secret", SPACK_CI_SKIP_DYNAMIC_MAPPING: "old" };
  const pipeline = await pipelineFor(
    rules(`- dynamic-mapping: {name: sizes, endpoint: "${url}/v1", allow: [variables], header: {Token: $TOKEN}}
- dynamic-mapping: {name: older, endpoint: "${url}/v0"}`),
    { askService: serviceAsker({ variables }, (message) => warnings.push(message)) },
  );
  expect(pipeline.zlib).toMatchObject({
    variables: { MEMORY: "4G" },
    script: [expect.stringContaining("ci rebuild")],
  });
  expect(requests.map((request) => `${request.url?.slice(0, 9)} ${request.headers.token}`)).toEqual(
    Array(3).fill("/v1?spec= secret"),
  );
  expect(warnings[0]).toMatch(/sizes gave no attributes.*404/);
});

test("a long pipeline writes what its jobs share once, and reads back the same", () => {
  const script = ["x".repeat(50_000)];
  const pipeline = { a: { script: [...script] }, b: { script: [...script], when: "on" } };
  const text = pipelineText(pipeline);
  expect(text.length).toBeLessThan(51_000);
  expect(parse(text, { version: "1.1" })).toEqual(pipeline);
});

test("a misspelt rule is reported", async () => {
  expect((await pipelineFor(rules("- biuld-job: {}"))).warnings).toEqual([
    expect.stringMatching(/ci.yaml:3: Unknown key.*build-job/),
  ]);
});

describe.runIf(hasReference())("the ci sections that sites have published", () => {
  test("each gives jobs with its image, and no warning", async () => {
    const folder = referencePath("field", "manifests");
    const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
    const sections = texts
      .filter((text) => /^ +ci:/m.test(text))
      .map((text) => parse(text).spack.ci);
    expect(sections.length).toBeGreaterThan(3);
    for (const ci of sections) {
      const pipeline = await pipelineFor(stringify({ ci }));
      const { image } = ci["pipeline-gen"].find((rule: object) => "build-job" in rule)["build-job"];
      expect(pipeline).toMatchObject({ warnings: [], app: { image } });
    }
  });
});

describe.runIf(hasCheckout("SPACK_PACKAGES"))("the pipeline of the public recipes", () => {
  test("its scopes are read as they are", async () => {
    const configs = join(process.env.SPACK_PACKAGES!, ".ci/gitlab/configs");
    const scopes = ["", "linux", "linux/x86_64_v3"].map((name) => join(configs, name));
    const roots = [makeNode("py-torch@2", { l: [makeNode("unheard-of@1")] })];
    const pipeline = await pipelineFor("", { scopes, roots, type: "PROTECTED_BRANCH" });
    expect(pipeline.warnings).toEqual([]);
    expect(pipeline["py-torch"].tags).toEqual(
      expect.arrayContaining(["huge", "x86_64_v3", "protected"]),
    );
    expect(pipeline["unheard-of"].variables.CI_JOB_SIZE).toBe("default");
    expect(pipeline["unheard-of"].retry.when).not.toContain("script_failure");
    expect(pipeline["unheard-of"].before_script.at(-1)).toContain("spack config add");
    expect(pipeline["wait-for-build-jobs"].before_script).toEqual([]);
    expect(pipeline["sign-pkgs"].script).toContain("/sign.sh");
  });
});
