import { appendFileSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { hasTools } from "../../support/requirements.ts";
import { tspackPath } from "../../support/sandbox.ts";
import {
  addRecipes,
  eventually,
  installedNames,
  installedText,
  prefixOf,
  scripted,
  site,
  waitFor,
} from "../install/site.ts";

const modeOf = (path: string) => (statSync(path).mode & 0o7777).toString(8);
const twoVersions = { versions: [{ version: "2.0" }, { version: "1.0" }] };

test("projections, permissions and the group hold whatever the umask, and all of it verifies", async () => {
  // Root may choose any group, and others one of their own.
  const group = process.getuid?.() === 0 ? 4242 : (process.getgroups?.().at(-1) ?? 0);
  const script = 'stat -c %a "$1" > "$1/while-building"; mkdir "$1/bin"; cp /bin/true "$1/bin"';
  const sandbox = site(
    { open: scripted(script), closed: scripted(script, { dependencies: [{ spec: "open" }] }) },
    {
      ".spack/config.yaml": `config: {install_tree: {root: ~/store, projections: {all: "{name}/{version}", ^open: "on-{^open.name}/{name}-{hash:4}"}}}`,
      ".spack/packages.yaml": `packages: {closed: {permissions: {read: group, write: group, group: "${group}"}}}`,
      "store/made-by-the-site": "",
    },
  );
  const { stderr } = await sandbox.spawn("sh", [
    "-c",
    'umask 077; exec "$0" install closed',
    tspackPath,
  ]);
  expect(stderr).not.toContain("Warning");
  const [open, closed] = [sandbox.path("store/open/1.0"), await prefixOf(sandbox, "closed")];
  expect(closed).toMatch(/store\/on-open\/closed-\w{4}$/);
  const names = ["", "bin", "bin/true", "while-building", ".spack/install_manifest.json"];
  const modes = (prefix: string) => names.map((name) => modeOf(`${prefix}/${name}`)).join(" ");
  expect(modes(open)).toBe("2755 2755 755 644 644");
  expect(modes(closed)).toBe("2770 2770 770 660 660");
  expect(modeOf(sandbox.path("store/open"))).toBe(modeOf(sandbox.path("store")));
  expect(names.map((name) => statSync(`${closed}/${name}`).gid)).toEqual(names.map(() => group));
  expect(await installedText(sandbox, "closed", "while-building")).toBe("2770\n");
  expect(await sandbox.tspack("verify", "manifest", "-a")).toBe("");

  rmSync(sandbox.path("store/.spack-db"), { recursive: true });
  await sandbox.tspack("reindex");
  expect(await prefixOf(sandbox, "closed")).toBe(closed);

  appendFileSync(`${open}/bin/true`, "x");
  rmSync(`${closed}/bin/true`);
  const all = await sandbox.attempt(["verify", "manifest", "--all", "--json"]);
  expect(all.exitCode).toBe(1);
  expect(JSON.parse(all.stdout)).toEqual({
    [`${open}/bin/true`]: ["size", "mtime", "hash"],
    [`${closed}/bin/true`]: ["deleted"],
  });
  expect(
    await sandbox.attempt(["verify", "manifest", "-f", "store/open/1.0/bin/true"]),
  ).toMatchObject({
    exitCode: 1,
    stdout: `${open}/bin/true verification failed with error(s):\n    size\n    mtime\n    hash`,
  });
});

test("a killed build is not installed, even after reindex, and the next install builds it", async () => {
  const sandbox = site({ slow: scripted(`touch "$1/half" "$HOME/started"; ${waitFor("go")}`) });
  const running = sandbox.attempt(["install", "slow"]);
  await eventually(() => existsSync(sandbox.path("started")));
  expect(await sandbox.tspack("clean")).toContain("in which a build is running");
  running.kill("SIGKILL");
  await running;
  await sandbox.tspack("reindex");
  expect(await installedNames(sandbox)).toEqual([]);
  sandbox.write({ go: "" });
  await sandbox.tspack("install", "slow");
  expect(await installedNames(sandbox)).toEqual(["slow"]);
});

test("the SBOM names each package with its source and licence as they were when it was built", async () => {
  const archive = tarGzOf({ "base/file": "" });
  const versions = [{ version: "1.0_b", sha256: sha256(archive) }];
  const sandbox = site({ tool: scripted("true") }, { "base.tar.gz": archive });
  const url = `file://${sandbox.path("base.tar.gz")}`;
  addRecipes(sandbox, { base: scripted('cp file "$1"', { url, versions, license: "MIT" }) });
  await sandbox.tspack("install", "base");
  const dependencies = [
    { spec: "base", type: "link" },
    { spec: "tool", type: "build" },
  ];
  addRecipes(sandbox, {
    base: scripted('cp file "$1"', { url: `${url}.moved`, versions, license: "GPL-3.0-only" }),
    app: scripted("true", { dependencies }),
  });
  await sandbox.tspack("install", "app");
  const sbom = JSON.parse(await installedText(sandbox, "app", ".spack/sbom/spdx-2.3.json"));
  expect(sbom).toMatchObject({ spdxVersion: "SPDX-2.3", SPDXID: "SPDXRef-DOCUMENT" });
  expect(sbom.packages.find(({ name }) => name === "base")).toMatchObject({
    SPDXID: expect.stringMatching(/^SPDXRef-[a-zA-Z0-9.-]+$/),
    versionInfo: "1.0_b",
    downloadLocation: url,
    licenseDeclared: "MIT",
    checksums: [{ algorithm: "SHA256", checksumValue: sha256(archive) }],
  });
  const nameOf = (id: string) => sbom.packages.find(({ SPDXID }) => SPDXID === id)?.name ?? id;
  expect(
    sbom.relationships.map(
      (one) =>
        `${nameOf(one.spdxElementId)} ${one.relationshipType} ${nameOf(one.relatedSpdxElement)}`,
    ),
  ).toEqual([
    "SPDXRef-DOCUMENT DESCRIBES app",
    "base DEPENDENCY_OF app",
    "tool BUILD_DEPENDENCY_OF app",
  ]);
});

test("verify versions reports what recipes have dropped, and deprecate -i replaces it", async () => {
  const old = scripted("true");
  const sandbox = site({ gone: old, dropped: old, frowned: old, fine: old });
  await sandbox.tspack("install", "gone", "dropped", "frowned", "fine");
  await sandbox.tspack("verify", "versions");
  rmSync(sandbox.path("repo/packages/gone"), { recursive: true });
  addRecipes(sandbox, {
    dropped: scripted("true", { versions: [{ version: "2.0" }] }),
    frowned: scripted("true", { versions: [{ version: "1.0", deprecated: true }] }),
    fine: scripted("true", twoVersions),
  });
  await sandbox.tspack("deprecate", "-y", "-i", "fine@1.0", "fine@2.0");
  const { exitCode, stdout } = await sandbox.attempt(["verify", "versions", "--json"]);
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout).map(({ name, problem }) => `${name} ${problem}`)).toEqual([
    "dropped unknown",
    "frowned deprecated",
    "gone no-recipe",
  ]);
  expect((await sandbox.attempt(["verify", "versions", "frowned"])).stderr).toMatch(
    /frowned@1.0.* has deprecated version 1.0/,
  );
  await sandbox.tspack("verify", "manifest", "fine");
});

describe.runIf(hasTools("cc"))("shared libraries", () => {
  const program = (flags: string, fields = {}) =>
    scripted(
      `mkdir "$1/bin" "$1/lib"; echo 'int f(void) { return 0; }' | /usr/bin/cc -xc - -shared -o "$1/lib/libf.so"
      echo 'int f(void); int main(void) { return f(); }' | /usr/bin/cc -xc - -o "$1/bin/app" -L"$1/lib" -lf ${flags}`,
      fields,
    );

  test("that no rpath leads to are reported, and can fail the install", async () => {
    const sandbox = site({
      sound: program("-Wl,-rpath,'$ORIGIN/../lib'"),
      excused: program("", { unresolvedLibraries: ["libf.*"] }),
      broken: program("-Wl,-rpath,lib"),
    });
    const install = (policy: string, ...names: string[]) =>
      sandbox.attempt([
        "-c",
        `config:shared_linking:missing_library_policy:${policy}`,
        "install",
        ...names,
      ]);
    const problems = "    bin/app\n        libf.so => not found\n        lib => relative rpath";
    const failed = { exitCode: 1, stderr: expect.stringContaining(problems) };
    expect(await install("error", "sound", "excused", "broken")).toMatchObject(failed);
    expect(await installedNames(sandbox)).toEqual(["excused", "sound"]);
    await sandbox.tspack("verify", "libraries");
    expect(await install("warn", "broken")).toMatchObject({ ...failed, exitCode: 0 });
    expect(await sandbox.attempt(["verify", "libraries"])).toMatchObject(failed);
  });
});

test("clean removes what it is asked to, and nothing of the user's", async () => {
  const sandbox = site(
    { one: scripted("true"), two: scripted("true") },
    {
      ".spack/config.yaml":
        "config: {build_stage:: [~/scratch/$user], source_cache: ~/downloads, misc_cache: ~/misc}",
      "downloads/_source-cache/archive/a": "",
    },
  );
  await sandbox.tspack("install", "--keep-stage", "one", "two");
  const stages = await sandbox.tspack("location", "--stages");
  sandbox.write({ [`${stages.slice(sandbox.root.length)}/thesis/draft`]: "" });
  const staged = () =>
    readdirSync(stages)
      .filter((name) => name !== ".lock")
      .map((name) => name.slice(0, 15));
  await sandbox.tspack("clean", "one");
  expect(staged()).toEqual(["spack-stage-two", "thesis"]);
  await sandbox.tspack("clean");
  expect(staged()).toEqual(["thesis"]);
  expect(readdirSync(sandbox.path("downloads"))).toHaveLength(1);
  await sandbox.tspack("clean", "--all");
  expect(["downloads", "misc"].flatMap((name) => readdirSync(sandbox.path(name)))).toEqual([]);
  sandbox.write({ "papers/draft": "", "mirror/_source-cache/archive/a": "" });
  const inPapers = ["config:source_cache", "config:misc_cache", "bootstrap:root"];
  await sandbox.tspack(...inPapers.flatMap((key) => ["-c", `${key}:~/papers`]), "clean", "--all");
  expect(readdirSync(sandbox.path("papers"))).toContain("draft");
  const { stderr } = await sandbox.attempt(["-c", "config:source_cache:~/mirror", "clean", "-d"]);
  expect(stderr).toContain("which holds the mirror local");
  await sandbox.tspack("verify", "manifest", "one", "two");
});
