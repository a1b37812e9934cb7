import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { spackIn } from "../../support/peer.ts";
import { refusingProxy } from "../../support/refusing-proxy.ts";
import {
  hasCheckout,
  hasReference,
  hasTools,
  preparedPath,
  referencePath,
} from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { site } from "../install/site.ts";
import { needs, program, Project } from "./project.ts";

describe.runIf(hasReference())("files that sites have published", () => {
  const filesIn = (folder: string) =>
    hasReference() ? readdirSync(referencePath("field", folder)) : [];

  test.each(filesIn("locks"))("%s makes an environment that needs no solve", async (name) => {
    const sandbox = temporarySandbox();
    const file = referencePath("field", "locks", name);
    await sandbox.tspack("env", "create", "site", file);
    expect(await sandbox.tspack("-e", "site", "concretize")).toBe(
      "==> No new specs to concretize.",
    );
    expect(
      readFileSync(`${await sandbox.tspack("location", "-e", "site")}/spack.lock`).equals(
        readFileSync(file),
      ),
    ).toBe(true);
  });

  test.runIf(hasCheckout("SPACK_PACKAGES") && hasTools(preparedPath("source-mirror/filled")))(
    "a package is built from Spack's lockfile, under Spack's hash",
    async () => {
      const sandbox = temporarySandbox({
        ".spack/repos.yaml": `repos:: {builtin: ${process.env.SPACK_PACKAGES}/repos/spack_repo/builtin}`,
        ".spack/mirrors.yaml": `mirrors:: {local: "file://${preparedPath("source-mirror")}"}`,
      });
      const proxy = await refusingProxy();
      onTestFinished(proxy.close);
      Object.assign(sandbox.env, proxy.env);
      const file = referencePath("field", "locks", "spack-made--v6.lock");
      const { roots } = JSON.parse(readFileSync(file, "utf8"));
      const { hash } = roots.find(({ spec }) => spec.startsWith("libmd"));
      await sandbox.tspack("env", "create", "--without-view", "site", file);
      await sandbox.tspack("-e", "site", "install", "libmd");
      expect(await sandbox.tspack("find", "--format", "{hash}", "libmd")).toBe(hash);
      expect(readdirSync(`${await sandbox.tspack("location", "-i", "libmd")}/lib`)).toContain(
        "libmd.so",
      );
      const folder = await sandbox.tspack("location", "-e", "site");
      expect(existsSync(`${folder}/.spack-env/view`)).toBe(false);
    },
  );

  test.each(filesIn("manifests"))("%s opens", async (name) => {
    // The files that they include were not published with them.
    const text = readFileSync(referencePath("field", "manifests", name), "utf8").replace(
      /^( {1,4})include:+/m,
      "$1left_out:",
    );
    const { exitCode, stderr } = await new Project(temporarySandbox(), text).attempt(
      "env",
      "status",
    );
    expect(exitCode, stderr).toBe(0);
  });
});

test.runIf(hasCheckout("SPACK_PEER"))(
  "Spack reads our lockfiles, with groups and includes",
  { timeout: 300_000 },
  async () => {
    const sandbox = site(
      { lib: program("lib"), app: program("app", needs("lib")), other: program("other") },
      {
        "empty/spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
        "empty/spack_repo/site/packages/.keep": "",
      },
    );
    const lower = new Project(sandbox, "spack:\n  view: false\n  specs: [other]\n", "lower");
    const upper = new Project(
      sandbox,
      "spack:\n  view: false\n  include: [../lower/spack.lock]\n  specs: [{group: g, specs: [app]}]\n",
    );
    for (const one of [lower, upper]) await one.run("concretize");
    for (const one of [lower, upper]) {
      const query = ["-e", one.path(), "find", "-c", "--format", "{name} {hash}"];
      const theirs = await spackIn(sandbox, query, { site: sandbox.path("empty/spack_repo/site") });
      expect(theirs.stdout.match(/\w+ \w{32}/g), theirs.stderr).toEqual(
        (await sandbox.tspack(...query)).match(/\w+ \w{32}/g),
      );
    }
  },
);
