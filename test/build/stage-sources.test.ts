import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import type { FetchSettings } from "../../src/build/build-settings.ts";
import { stageSources } from "../../src/build/stage-sources.ts";
import { stageOf } from "../../src/build/stage.ts";
import type { Resource, Source, SourcePlan } from "../../src/recipe/behaviour.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";
import { sha256, tarGzOf, tarOf } from "../support/archives.ts";
import { temporaryServer } from "../support/http-server.ts";
import { hasTools } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const host = { platform: "linux", os: "debian12", target: "x86_64" };
const node = ConcreteSpec.create({
  name: "liba",
  namespace: "site",
  version: Version.parse("1.0"),
  ...host,
});
const archive = tarGzOf({ "liba-1.0/text": "one\n", "._liba-1.0": "litter" });
const byContent = `_source-cache/archive/${sha256(archive).slice(0, 2)}/${sha256(archive)}.tar.gz`;

function file(url: string, contents: string | Uint8Array = archive, more = {}) {
  const checksum = { algorithm: "sha256", digest: sha256(contents) };
  return { kind: "url", urls: [url], checksum, expand: true, ...more } as const;
}

function workplace(files: Record<string, string | Uint8Array> = {}) {
  const root = temporaryDirectory(files);
  const warnings: string[] = [];
  async function stagePlan(plan: Partial<SourcePlan>, overrides?: Partial<FetchSettings>) {
    const place = stageOf(node, { stageRoot: root, stageName: "stage" });
    rmSync(place.directory, { recursive: true, force: true });
    mkdirSync(place.directory);
    const settings = {
      sourceCache: join(root, "cache"),
      mirrors: [{ name: "local", url: join(root, "mirror") }],
      failingMirrors: new Set<never>(),
      checksum: true,
      download: { variables: { PATH: process.env.PATH } },
      ...overrides,
    };
    const context = { settings, warn: (text: string) => warnings.push(text), note() {} };
    await stageSources({ resources: [], patches: [], ...plan }, node, place, context);
    return (name: string) => readFileSync(join(place.sourceDirectory, name), "utf8");
  }
  const stage = (main: Source, overrides?: Partial<FetchSettings>) =>
    stagePlan({ main }, overrides);
  return { root, warnings, stage, stagePlan };
}

describe("archives", () => {
  test.each([byContent, "liba/liba-1.0.tar.gz"])(
    "a mirror's %s comes before the URL",
    async (path) => {
      const { url, requests } = await temporaryServer((_request, response) =>
        response.end(archive),
      );
      const read = await workplace({ [`mirror/${path}`]: archive }).stage(file(`${url}/v1.tar.gz`));
      expect([read("text"), requests.length]).toEqual(["one\n", 0]);
    },
  );

  test("a download that must not be cached is neither kept nor looked for", async () => {
    const { url, requests } = await temporaryServer((_request, response) => response.end(archive));
    const { root, stage } = workplace();
    const source = file(`${url}/v1.tar.gz`);
    await stage({ ...source, noCache: true });
    expect(existsSync(join(root, "cache"))).toBe(false);
    await stage(source);
    await stage({ ...source, noCache: true });
    expect(requests).toHaveLength(3);
  });

  test("a download is cached, and a damaged cache is replaced", async () => {
    const { url, requests } = await temporaryServer((_request, response) => response.end(archive));
    const { root, stage } = workplace();
    const source = file(`${url}/get?file=v1.tar.gz&raw=1`);
    await stage(source);
    await stage(source);
    expect(requests).toHaveLength(1);
    writeFiles(root, { [`cache/${byContent}`]: "damaged" });
    await stage(source);
    expect(readFileSync(join(root, "cache", byContent))).toEqual(archive);
  });

  test("a mirror's credentials go to the mirror alone", async () => {
    const mirror = await temporaryServer((_request, response) => response.writeHead(404).end());
    const upstream = await temporaryServer((_request, response) => response.end(archive));
    const mirrors = [{ name: "web", url: mirror.url, access_token: "secret" }];
    await workplace().stage(file(`${upstream.url}/a.tar.gz`), { mirrors });
    const sent = [...mirror.requests, ...upstream.requests].map(
      ({ headers }) => headers.authorization,
    );
    expect(sent).toEqual(["Bearer secret", "Bearer secret", undefined]);
  });

  test("a mirror that does not answer is tried last from then on", async () => {
    const broken = await temporaryServer((request) => request.destroy());
    const { root, stage } = workplace({ "a.tar.gz": archive, "b.tar.gz": tarGzOf({ b: "" }) });
    const download = { variables: {}, attempts: 1 };
    const settings = {
      mirrors: [{ name: "web", url: broken.url }],
      failingMirrors: new Set<never>(),
      download,
    };
    await stage(file(`${root}/a.tar.gz`), settings);
    await stage(file(`${root}/b.tar.gz`, tarGzOf({ b: "" })), settings);
    expect(broken.requests).toHaveLength(1);
    await expect(stage(file(`${root}/c.tar.gz`, "c"), settings)).rejects.toThrow(broken.url);
  });

  test("a wrong or missing checksum is refused unless waived, and never cached", async () => {
    const { root, stage, warnings } = workplace({ "a.tar.gz": archive });
    const wrong = file(`file://${root}/a.tar.gz`, "other");
    await expect(stage(wrong)).rejects.toThrow(
      new RegExp(`${sha256(archive)}.*${sha256("other")}`),
    );
    expect(readdirSync(join(root, "stage"))).toEqual([".tspack-stage.json"]);
    await expect(stage({ ...wrong, checksum: undefined })).rejects.toMatchObject({
      code: "NO_CHECKSUM",
    });
    expect((await stage(wrong, { checksum: false }))("text")).toBe("one\n");
    expect([warnings.length, existsSync(join(root, "cache"))]).toEqual([1, false]);
  });

  test("a manual download says how to get the file, and takes it once it is there", async () => {
    const { root, stage } = workplace();
    const source = file(`file://${root}/a.tar.gz`, archive, { manualDownload: "Register first." });
    await expect(stage(source)).rejects.toThrow(/manual download. Register first[^]*a\.tar\.gz/);
    writeFiles(root, { "a.tar.gz": archive });
    expect((await stage(source))("text")).toBe("one\n");
  });
});

describe.runIf(hasTools("patch"))("resources and patches", () => {
  const diff = (from: string, to: string) =>
    `--- a/text\n+++ b/text\n@@ -1 +1 @@\n-${from}\n+${to}\n`;
  const usual = { sha256: "", level: 1, workingDirectory: ".", reverse: false };

  test("are placed and applied in order", async () => {
    const [extra, packed] = [
      tarGzOf({ "extra-2/a": "A", "extra-2/b": "B" }),
      gzipSync(diff("three", "two")),
    ];
    const files = {
      "a.tgz": archive,
      "e.tgz": extra,
      "data.bin": "raw",
      "1.patch": diff("one", "two"),
      "2.gz": packed,
    };
    const { root, stagePlan } = workplace(files);
    const source = file(`${root}/e.tgz`, extra);
    const read = await stagePlan({
      main: file(`${root}/a.tgz`),
      resources: [
        { name: "whole", source, destination: "deps" },
        { name: "renamed", source, destination: "", placement: "third/party" },
        { name: "part", source, destination: "deps", placement: { b: "only-b" } },
        {
          name: "raw",
          source: file(`${root}/data.bin`, "raw", { expand: false }),
          destination: "",
          placement: "data",
        },
      ],
      patches: [
        { ...usual, origin: { path: `${root}/1.patch` } },
        { ...usual, origin: file(`${root}/2.gz`, packed), reverse: true },
      ],
    });
    const names = ["text", "deps/extra-2/a", "third/party/a", "deps/only-b", "data/data.bin"];
    expect(names.map(read)).toEqual(["three\n", "A", "A", "B", "raw"]);
  });

  test("a patch that does not fit is named", async () => {
    const { root, stagePlan } = workplace({ "a.tgz": archive, "old.patch": diff("zero", "one") });
    const plan = {
      main: file(`${root}/a.tgz`),
      patches: [{ ...usual, origin: { path: `${root}/old.patch` } }],
    };
    await expect(stagePlan(plan)).rejects.toThrow(/old.patch does not apply[^]*FAILED/);
  });

  test("a link in the sources cannot lead a resource out of the stage", async () => {
    const outside = temporaryDirectory();
    const linked = tarOf([{ path: "top/deps", type: "SymbolicLink", linkpath: outside }]);
    const { root, stagePlan } = workplace({ "l.tar": linked, "a.tgz": archive });
    const resources = [{ name: "r", source: file(`${root}/a.tgz`), destination: "deps" }];
    await expect(stagePlan({ main: file(`${root}/l.tar`, linked), resources })).rejects.toThrow(
      "outside the stage",
    );
    expect(readdirSync(outside)).toEqual([]);
  });

  test("a resource replaces no file, and is not written through a broken link", async () => {
    const outside = temporaryDirectory();
    const linked = tarOf([{ path: "top/copy", type: "SymbolicLink", linkpath: `${outside}/new` }]);
    const { root, stagePlan } = workplace({ "l.tar": linked, "a.tgz": archive });
    const resource = { name: "r", source: file(`${root}/a.tgz`), destination: "" };
    const placements = [{ text: "copy" }, { text: "kept" }, "kept"] as Resource["placement"][];
    const resources = placements.map((placement) => ({ ...resource, placement }));
    const read = await stagePlan({ main: file(`${root}/l.tar`, linked), resources });
    expect([read("kept"), readdirSync(outside)]).toEqual(["one\n", []]);
  });

  test("a patch whose address has a query is found in a mirror by its name", async () => {
    const text = diff("one", "two");
    const name = `fix.patch?full_index=1-${sha256(text).slice(0, 7)}`;
    const { root, stagePlan } = workplace({ "a.tgz": archive, [`mirror/liba/${name}`]: text });
    const origin = file(`file://${root}/fix.patch?full_index=1`, text, { expand: false });
    const plan = { main: file(`${root}/a.tgz`), patches: [{ ...usual, origin }] };
    const mirrors = [{ name: "local", url: `file://${root}/mirror` }];
    expect((await stagePlan(plan, { mirrors }))("text")).toBe("two\n");
  });
});

function shell(cwd: string, script: string): string {
  const identity =
    'git() { command git -c user.name=t -c user.email=t@test -c protocol.file.allow=always "$@"; }';
  return execFileSync("sh", ["-ec", `${identity}\n${script}`], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  }).trim();
}

describe.runIf(hasTools("git"))("git", () => {
  test("commits, tags, branches and submodules", async () => {
    const { root, stage } = workplace();
    const commit = shell(
      root,
      `save() { echo $1 > text; git add .; git commit -qm $1; }
       git init -q part; (cd part; save part)
       git init -q -b main repo; cd repo; save first; git rev-parse HEAD
       save tagged; git tag v1; git checkout -qb side; save side; git checkout -q main
       git submodule -q add "$PWD/../part" part; save newest`,
    );
    const url = `file://${root}/repo`;
    const text = async (revision: object, name = "text") =>
      (await stage({ kind: "git", url, ...revision }))(name).trim();
    expect(await text({})).toBe("newest");
    expect(await text({ tag: "v1" })).toBe("tagged");
    expect(await text({ branch: "side" })).toBe("side");
    expect(await text({ branch: "v1" })).toBe("tagged");
    expect(await text({ commit: commit.slice(0, 10) })).toBe("first");
    expect(await text({ commit, branch: "side" })).toBe("first");
    expect(await text({ branch: "main", submodules: true }, "part/text")).toBe("part");
    await expect(text({ tag: "v2" })).rejects.toThrow("has no tag v2");
    await expect(text({ branch: "--upload-pack=x" })).rejects.toThrow(
      "not a git address or revision",
    );
    rmSync(join(root, "repo"), { recursive: true });
    expect(await text({ commit })).toBe("first");
  });

  test("a mirror's archive stands in for the repository", async () => {
    const { root, stage, warnings } = workplace({ "mirror/liba/liba-1.0.tar.gz": archive });
    expect((await stage({ kind: "git", url: `file://${root}/absent`, tag: "v1" }))("text")).toBe(
      "one\n",
    );
    expect(warnings).toEqual([expect.stringContaining("no checksum")]);
  });

  test("a mirror's archive of another commit, or a damaged one, is passed over", async () => {
    const { root, stage, warnings } = workplace();
    const [first, second] = shell(
      root,
      `git init -q repo; cd repo
       for t in first second; do echo $t > text; git add .; git commit -qm $t; git rev-parse HEAD; done
       cd ..; mkdir -p mirror/liba; tar czf mirror/liba/liba-1.0.tar.gz repo`,
    ).split("\n");
    const text = async (commit?: string, name = "repo") =>
      (await stage({ kind: "git", url: `file://${root}/${name}`, commit }))("text");
    expect(await text(second.slice(0, 10), "absent")).toBe("second\n");
    expect(await text(first)).toBe("first\n");
    expect(warnings.at(-1)).toMatch(/Passing over .*liba-1.0.tar.gz.*another commit/);
    writeFiles(root, { "mirror/liba/liba-1.0.tar.gz": "<html>Log in</html>" });
    expect(await text()).toBe("second\n");
  });
});

describe.runIf(hasTools("hg", "svn", "svnadmin"))("other repositories", () => {
  test.each([
    [
      "hg",
      "0",
      "hg init repo; cd repo; for t in old new; do echo $t > text; hg commit -qA -u t -m $t; done",
    ],
    [
      "svn",
      "1",
      `svnadmin create repo; svn checkout -q "file://$PWD/repo" work; cd work
       for t in old new; do echo $t > text; svn add -q --force .; svn commit -q -m $t; done`,
    ],
  ] as const)("%s at revision %s", async (kind, revision, script) => {
    const { root, stage } = workplace();
    shell(root, script);
    expect((await stage({ kind, url: `file://${root}/repo`, revision }))("text")).toBe("old\n");
  });
});

test.runIf(hasTools("cvs"))("a CVS module is taken from a branch or as of a date", async () => {
  const { root, stage } = workplace();
  shell(
    root,
    `export CVSROOT=$PWD/repo; cvs -Q init; mkdir work; cd work
     echo old > text; touch -d 2020-01-01 text; cvs -Q import -d -m old Liba vendor first
     echo new > text; touch -d 2022-01-01 text; cvs -Q import -d -m new Liba vendor second`,
  );
  const text = async (choice: object) =>
    (await stage({ kind: "cvs", url: `${root}/repo%module=Liba`, ...choice }))("text");
  expect(await text({})).toBe("new\n");
  expect(await text({ branch: "first" })).toBe("old\n");
  expect(await text({ date: "2021-01-01" })).toBe("old\n");
});
