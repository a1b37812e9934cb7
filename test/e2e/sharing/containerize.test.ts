import { existsSync, readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { buildahIn } from "../../support/buildah.ts";
import { hasTools } from "../../support/requirements.ts";
import { addCompiler, addLibraries, addPrograms } from "../../support/root-filesystem.ts";
import { temporarySandbox } from "../../support/temporary.ts";

const OWN_IMAGES = "images: {build: localhost/builder, final: localhost/bare}";

function environment(container: string, more = "", files: Record<string, string> = {}) {
  const sandbox = temporarySandbox({
    ".spack/mirrors.yaml": "mirrors:: {}\n",
    "env/spack.yaml": `spack:\n  specs: [greeter]\n${more}  container:\n    ${container}\n`,
    ...files,
  });
  const run = (...args: string[]) =>
    sandbox.attempt(["containerize", ...args], { cwd: sandbox.path("env") });
  return { sandbox, run };
}

const stagesOf = (recipe: string) => recipe.match(/^(FROM|From:) .*/gm);

describe("Dockerfiles", () => {
  test("an operating system gets a stage that installs tspack", async () => {
    const { run } = environment(
      "{images: {os: 'rockylinux:9', spack: 0.21}, depfile: true, strip: false}",
    );
    const { stdout, stderr } = await run();
    const stages = ["FROM node:22-slim AS node", "FROM rockylinux:9 AS bootstrap"];
    expect(stagesOf(stdout)).toEqual([...stages, "FROM bootstrap AS builder", "FROM rockylinux:9"]);
    expect(stdout).toMatch(/repo update builtin .*env depfile/s);
    expect(stdout).not.toContain("strip");
    expect(stderr).toContain("spack.yaml:4: The image gets this tspack, not Spack 0.21.");
    expect(stagesOf((await run("--last-stage", "bootstrap")).stdout)).toEqual(stages);
    expect(stagesOf((await run("--last-stage", "build")).stdout)).toHaveLength(3);
    expect((await run("--list-os")).stdout).toContain(" rockylinux:9 ");
  });

  test("the manifest arrives as it was written, without logins", async () => {
    const odd = String.raw`it's $HOME \n "q" ${"`id`"} #`;
    const { sandbox, run } = environment(
      "os_packages: {update: false, build: ['a b', 'c;d']}",
      `  env_vars: {set: {ODD: ${JSON.stringify(odd)}}}
  packages: {python: {version: [3.10]}}
  view: mine
  mirrors::
    a: {url: "https://me:hunter2@example.org/a", access_pair: [me, hunter2]}
    b: {url: "oci://example.org/b", access_pair: {id: me, secret_variable: TOKEN}}\n`,
    );
    const { stdout, stderr } = await run();
    const command = /^RUN mkdir.*?&& (.*?) > \/opt\/spack-environment\/spack.yaml$/ms.exec(stdout);
    const manifest = (await sandbox.spawn("sh", ["-c", command?.[1] ?? ""])).stdout;
    expect(parse(manifest).spack).toMatchObject({
      env_vars: { set: { ODD: odd } },
      "mirrors:": { a: { url: "https://example.org/a" } },
      concretizer: { unify: true },
      config: { install_tree: { root: "/opt/software" } },
      view: "/opt/views/view",
    });
    expect(manifest).toContain("[3.10]");
    expect(stdout + stderr).not.toMatch(/hunter2|container:/);
    expect(stderr).toMatch(/holds a login.*view is replaced/s);
    expect(stdout).toContain("RUN --mount=type=secret,id=TOKEN export TOKEN=");
    expect(stdout).toContain("RUN DEBIAN_FRONTEND=noninteractive apt-get -yqq install a b 'c;d'");
  });

  test("includes are followed, and only their config is copied", async () => {
    const { sandbox, run } = environment("", "  include: [$env/own.yaml, ~/site]\n", {
      "env/own.yaml": "repos: {near: ./near}\nmirrors: {far: ../mirror}\n",
      "env/near/repo.yaml": "repo: {namespace: near}\n",
      "mirror/archive": "",
      "site/repos.yaml": "repos: {far: ../spack_repo/far}\n",
      "site/private-key": "",
      "spack_repo/far/repo.yaml": "repo: {namespace: far, api: v2.0}\n",
    });
    const { stdout, stderr } = await run();
    expect(stdout).toContain("[$env/own.yaml, /opt/spack-environment/_outside/1/site]");
    expect(stderr).toContain("mirror outside the environment");
    const cwd = sandbox.path("env/.spack-env/container/environment");
    expect(globSync("**", { cwd }).sort()).toEqual([
      "_outside/1/site/repos.yaml",
      "_outside/2/spack_repo/far/repo.yaml",
      "near/repo.yaml",
      "own.yaml",
    ]);
    expect(readFileSync(`${cwd}/_outside/1/site/repos.yaml`, "utf8")).toBe(
      "repos: {far: /opt/spack-environment/_outside/2/spack_repo/far}\n",
    );
  });

  test.runIf(hasTools("git"))("a revision of tspack is resolved to its commit", async () => {
    const { sandbox, run } = environment("");
    const script = `git init -q fork && cd fork && git config user.name a && git config user.email a@b &&
      git commit -qm a --allow-empty && git tag -am v1 v1 && git rev-parse HEAD`;
    const commit = (await sandbox.spawn("sh", ["-c", script])).stdout;
    const url = `file://${sandbox.path("fork")}`;
    const pin = (ref: string) => {
      const spack = { url, ref, resolve_sha: true };
      const container = { images: { os: "debian:12", spack } };
      sandbox.write({ "env/spack.yaml": JSON.stringify({ spack: { container } }) });
      return run();
    };
    expect((await pin("v1")).stdout).toContain(`git fetch --depth 1 ${url} ${commit}`);
    expect((await pin("v2")).stderr).toContain('has no branch or tag "v2"');
  });

  test.each([
    ["images: {os: 'ubuntu:22.40'}", "Did you mean ubuntu:22.04"],
    ["images: {build: a}", "both build and final"],
    ['images: {build: "a\\nRUN b", final: a}', "not the name of an image"],
    [`{${OWN_IMAGES}, os_packages: {final: [a]}}`, "os_packages:command"],
    ['labels: {a: "b\\nRUN c"}', "cannot hold the label"],
    ["format: podman", "singularity"],
    ["template: mine", "template mine was not found"],
    ["{format: singularity, singularity: {help: '%post'}}", "would start a section"],
  ])("%s is refused", async (container, message) => {
    const { sandbox, run } = environment(container);
    const { exitCode, stdout, stderr } = await run();
    expect([exitCode, stdout, stderr]).toEqual([1, "", expect.stringContaining(message)]);
    expect(existsSync(sandbox.path("env/.spack-env/container"))).toBe(false);
  });
});

test("a Singularity definition has each section, and valid scripts", async () => {
  const { sandbox, run } = environment(
    `{format: singularity, ${OWN_IMAGES}, labels: {version: 1.10},
      singularity: {runscript: 'greet "$@"', startscript: start, test: check, help: Greets.}}`,
  );
  const { stdout } = await run();
  expect(stagesOf(stdout)).toEqual(["From: localhost/builder", "From: localhost/bare"]);
  expect(stdout).toContain(
    '%runscript\ngreet "$@"\n\n%startscript\nstart\n\n%test\ncheck\n\n%help\nGreets.\n\n%labels\n  version 1.10',
  );
  const scripts = [...stdout.matchAll(/^%post\n(.*?)^(?:%|Bootstrap:)/gms)];
  expect(scripts).toHaveLength(2);
  for (const [, input] of scripts)
    expect(await sandbox.spawn("sh", ["-n"], { input })).toMatchObject({ exitCode: 0, stderr: "" });
  for (const [path] of stdout.matchAll(/\.spack-env\S+/g))
    expect(existsSync(sandbox.path("env", path))).toBe(true);
});

const isRoot = process.getuid?.() === 0;

test.runIf(isRoot && hasTools("buildah", "gcc"))(
  "an image builds without a network, from a base without Node, and runs",
  { timeout: 600_000 },
  async () => {
    const { sandbox, run } = environment(
      `{${OWN_IMAGES}, template: container/Mine, labels: {note: 'a "b" $PATH \\'}}`,
      "  include: [../site]\n  mirrors:: {}\n  config: {template_dirs: [templates]}\n",
      {
        "site/repos.yaml": "repos: {site: ../recipes}\n",
        "site/packages.yaml": "packages: {greeter: {variants: +loud}}\n",
        "recipes/repo.yaml": "repo: {namespace: site}\n",
        "recipes/packages/greeter/src/greet.c":
          "#include <stdio.h>\nint main(void) { return puts(TEXT) < 0; }\n",
        "recipes/packages/greeter/package.ts": `import { genericPackage } from "tspack/recipe";
          export default genericPackage({
            directory: "src",
            versions: [{ version: "1.0" }],
            variants: { loud: { default: false, description: "Shout" } },
            dependencies: [{ spec: "c", type: "build" }],
            async install({ run, prefix, spec }) {
              const text = spec.satisfies("+loud") ? '"HELLO"' : '"hello"';
              await run("mkdir", [prefix + "/bin"]);
              await run("cc", ["-g", "-DTEXT=" + text, "greet.c", "-o", prefix + "/bin/greet"]);
            },
          });`,
        "env/data": "extra\n",
        "env/templates/container/Mine": `{% extends "container/Dockerfile" %}
{% block build_stage %}
RUN spack --version
{{ super() }}
{% endblock %}
{% block final_stage %}
{{ super() }}
COPY data /share/data
{% endblock %}\n`,
      },
    );
    const { buildah, imageOf } = buildahIn(sandbox);
    const basics = ["ln", "chmod", "cat", "mkdir", "rm", "env", "find", "mkfifo"];
    for (const name of ["bare", "builder"]) addPrograms(sandbox.path(name), basics);
    addCompiler(sandbox.path("builder"));
    addLibraries(sandbox.path("builder"), [process.execPath]);
    for (const name of ["bare", "builder"]) await imageOf(name);

    const { stdout: recipe, stderr } = await run();
    expect(stderr).toBe("");
    sandbox.write({ "env/Dockerfile": recipe });
    await buildah("bud", "--pull-never", "-t", "made", sandbox.path("env"));

    const { config } = JSON.parse(await buildah("inspect", "--type", "image", "made")).OCIv1;
    expect(config.Labels.note).toBe('a "b" $PATH \\');
    const container = await buildah("from", "--pull-never", "made");
    const inside = ["sh", "-c", "greet && cat /share/data && /opt/view/bin/greet"];
    expect(await buildah("run", container, ...config.Entrypoint, ...inside)).toBe(
      "HELLO\nextra\nHELLO",
    );
    const root = await buildah("mount", container);
    for (const absent of ["opt/tspack", "opt/spack-environment/_outside"])
      expect(existsSync(`${root}/${absent}`)).toBe(false);
    const program = await buildah("run", container, "cat", "/opt/view/bin/greet");
    expect(program).toContain("HELLO");
    expect(program).not.toContain(".debug_info");
    expect(readFileSync(`${root}/opt/spack-environment/spack.lock`, "utf8")).toContain("greeter");
  },
);
