import { existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { OPERATING_SYSTEMS } from "../../../src/container/systems.ts";
import { copyTspack } from "../../../src/container/tspack-source.ts";
import { buildahIn } from "../../support/buildah.ts";
import { hasTools } from "../../support/requirements.ts";
import {
  addApt,
  addCompiler,
  addLibraries,
  addPrograms,
  makeDebianRepository,
} from "../../support/root-filesystem.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { scripted } from "../install/site.ts";

const MANIFEST = `spack:
  specs: [app]
  repos: {site: ./recipes}
  mirrors:: {}
  container:
    images: {os: "debian:12", spack: {url: "file:///fork", ref: v1}}
    depfile: true
    os_packages: {build: [generator], final: [shouter]}
`;

/** A Debian with real apt and dpkg, whose packages hold this machine's tools, as far as needed. */
function makeDebian(sandbox: Sandbox): void {
  const base = sandbox.path("debian");
  const basics = "bash cat chmod cp env find ln ls mkdir mkfifo nproc touch";
  addPrograms(base, basics.split(" "));
  addLibraries(base, [process.execPath]);
  addApt(base);
  for (const name of OPERATING_SYSTEMS["debian:12"].tools.split(" "))
    mkdirSync(sandbox.path("packages", name), { recursive: true });
  addCompiler(sandbox.path("packages/gcc"));
  addPrograms(sandbox.path("packages/gcc"), ["make", "git", "git-upload-pack"]);
  sandbox.write({
    "packages/generator/usr/bin/generate": "#!/bin/sh\necho '#!/bin/sh'; echo \"shout $1\"\n",
    "packages/shouter/usr/bin/shout": '#!/bin/sh\necho "$1!"\n',
  });
  makeDebianRepository(sandbox.path("packages"), sandbox.path("debs"));
}

/** Its tag v1 "builds" by copying the running tspack, as a real build would need the registry. */
async function makeFork(sandbox: Sandbox): Promise<void> {
  copyTspack(sandbox.path("built"));
  sandbox.write({
    "fork/package.json": JSON.stringify({ scripts: { prepare: "cp -r /built/. ." } }),
    "fork/package-lock.json": JSON.stringify({ lockfileVersion: 3, packages: {} }),
    "fork/.npmrc": "offline=true\naudit=false\nupdate-notifier=false\n",
    "fork/bin/tspack": "#!/bin/false\n",
  });
  const script = `git init -q; git config user.name a; git config user.email a@b; git add .
    git commit -qm good; git tag v1; git rm -qr bin; git commit -qm broken`;
  await sandbox.spawn("sh", ["-ec", script], { cwd: sandbox.path("fork") });
}

test.runIf(process.getuid?.() === 0 && hasTools("buildah", "gcc", "git", "apt-get", "npm"))(
  "a bare system gets its tools, a revision of tspack and system packages, and installs with make",
  async () => {
    const sandbox = temporarySandbox({
      "env/spack.yaml": MANIFEST,
      "env/recipes/repo.yaml": "repo: {namespace: site}\n",
      "env/recipes/packages/base/package.ts": scripted("touch $1/file"),
      "env/recipes/packages/app/package.ts": scripted(
        "mkdir $1/bin; generate hello > $1/bin/app; chmod +x $1/bin/app",
        { dependencies: ["base"] },
      ),
      "node/usr/local/bin/.keep": "",
    });
    makeDebian(sandbox);
    await makeFork(sandbox);
    // Mounted rather than copied, as each stage would copy them again.
    const npm = dirname(dirname(realpathSync(`${dirname(process.execPath)}/npm`)));
    symlinkSync("/host-node", sandbox.path("node/usr/local/bin/node"));
    symlinkSync("/host-npm/bin/npm-cli.js", sandbox.path("node/usr/local/bin/npm"));
    const mounts = [
      ...["debs", "fork", "built"].map((name) => `${sandbox.path(name)}:/${name}`),
      ...[`${process.execPath}:/host-node`, `${npm}:/host-npm`],
    ].flatMap((mount) => ["--volume", `${mount}:ro`]);
    const { buildah, imageOf } = buildahIn(sandbox);
    await imageOf("debian", "debian:12");
    await imageOf("node", "node:22-slim");

    sandbox.write({ "env/Dockerfile": await sandbox.tspack("-e", "./env", "containerize") });
    await buildah("bud", "--pull-never", ...mounts, "-t", "made", sandbox.path("env"));

    const container = await buildah("from", "--pull-never", "made");
    expect(await buildah("run", container, "/entrypoint.sh", "app")).toBe("hello!");
    const root = await buildah("mount", container);
    for (const absent of ["usr/bin/generate", "usr/bin/gcc", "opt/tspack"])
      expect(existsSync(`${root}/${absent}`), absent).toBe(false);
    expect(readFileSync(`${root}/opt/spack-environment/Makefile`, "utf8")).toContain("base-1.0");
  },
);
