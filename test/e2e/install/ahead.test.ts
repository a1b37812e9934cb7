/* What happens before a build has its turn: the order of builds, and fetching their sources. */
import { readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { temporaryServer } from "../../support/http-server.ts";
import { hasTools } from "../../support/requirements.ts";
import { eventually, installedNames, linesOf, prefixOf, scripted, site, waitFor } from "./site.ts";

const noting = (name: string, ...dependencies: string[]) =>
  scripted(`echo ${name} >> ~/order`, { dependencies });

test("the longest chain starts first, by depth and then by recorded times", async () => {
  const sandbox = site({
    a: noting("a"),
    x: noting("x"),
    y: noting("y", "x"),
    z: noting("z", "y"),
  });
  await sandbox.tspack("install", "-j1", "a", "z");
  expect(linesOf(sandbox, "order").slice(0, 2)).toEqual(["x", "y"]);

  for (const [name, total] of Object.entries({ a: 100, x: 1 })) {
    const path = `${await prefixOf(sandbox, name)}/.spack/install_times.json`;
    writeFileSync(path, JSON.stringify({ total }));
  }
  sandbox.write({ order: "" });
  await sandbox.tspack("install", "-j1", "--overwrite", "-y", "x", "y", "a");
  expect(linesOf(sandbox, "order")).toEqual(["a", "x", "y"]);
});

const archiveOf = (name: string) => tarGzOf({ [`${name}-1.0/file`]: name });

function fetching(url: string, name: string, script: string, ...dependencies: string[]): string {
  const versions = [{ version: "1.0", sha256: sha256(archiveOf(name)) }];
  const fields = { url: `${url}/${name}-1.0.tar.gz`, versions, dependencies };
  return scripted(`${script}; cp file "$1"`, fields);
}

test("sources come while the only job is taken, once each, and a download holds no job", async () => {
  const { url, requests } = await temporaryServer((request, response) => {
    const name = /\w+/.exec(request.url ?? "")![0];
    const answer = () => response.end(archiveOf(name));
    if (name === "top") sandbox.write({ "top-asked": "" });
    // The longest chain's source comes only after another package has been built.
    if (name === "low") void eventually(() => linesOf(sandbox, "order").length > 0).then(answer);
    else answer();
  });
  const sandbox = site({
    low: fetching(url, "low", "echo low >> ~/order"),
    top: fetching(url, "top", "echo top >> ~/order", "low"),
    side: fetching(url, "side", `${waitFor("top-asked")}; echo side >> ~/order`),
  });
  await sandbox.tspack("install", "-j1", "top", "side");
  expect(linesOf(sandbox, "order")).toEqual(["side", "low", "top"]);
  expect(requests).toHaveLength(3);
  expect(await sandbox.tspack("logs", "top")).toContain(`Fetched ${url}/top-1.0.tar.gz`);
});

test.runIf(hasTools("bwrap"))(
  "with a sandbox too, a dependent's source comes while its dependency builds",
  async () => {
    const { url, requests } = await temporaryServer((request, response) => {
      const name = /\w+/.exec(request.url ?? "")![0];
      sandbox.write({ [`${name}-asked`]: "" });
      response.end(archiveOf(name));
    });
    const sandbox = site(
      { low: fetching(url, "low", waitFor("top-asked")), top: fetching(url, "top", "true", "low") },
      { ".spack/config.yaml": "config: {sandbox: {enable: true, allow_network: false}}" },
    );
    await sandbox.tspack("install", "top");
    expect(requests).toHaveLength(2);
  },
);

test("a failure ahead is its own package's, and what was fetched for others is removed", async () => {
  const { url } = await temporaryServer((request, response) => {
    const name = /\w+/.exec(request.url ?? "")![0];
    response.end(name === "bad" ? "damaged" : archiveOf(name));
  });
  const sandbox = site({
    bad: fetching(url, "bad", "true"),
    top: fetching(url, "top", "true", "bad"),
    good: fetching(url, "good", "true"),
  });
  const { stderr } = await sandbox.attempt(["install", "top", "good"]);
  expect(stderr).toContain("No copy of bad/bad-1.0.tar.gz has the right checksum.");
  expect(await installedNames(sandbox)).toEqual(["good"]);
  const stages = readdirSync(await sandbox.tspack("location", "--stages"));
  expect(stages.filter((name) => name !== ".lock")).toEqual([
    expect.stringMatching(/^spack-stage-bad-/),
  ]);
});
