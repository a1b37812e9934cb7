import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import {
  copyFileSync,
  linkSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
} from "node:fs";
import { describe, expect, test } from "vitest";
import { manifestEntry, writeInstallManifest } from "../../src/build/install-manifest.ts";
import { packPrefix } from "../../src/buildcache/pack.ts";
import { relocatePrefix } from "../../src/buildcache/relocate/relocate-prefix.ts";
import { unpackPackage } from "../../src/buildcache/unpack.ts";
import { TspackError } from "../../src/system/errors.ts";
import { tarOf } from "../support/archives.ts";
import { hasTools } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { gzipSync } from "node:zlib";

const LONGER = "a/much/longer/store/than/the/one/that/it/was/built/in";
const run = (program: string, ...args: string[]) =>
  execFileSync(program, args, { encoding: "utf8", stdio: "pipe" });

/** A package that is moved from store to store, each time with the old one deleted. */
class Traveller {
  readonly base = temporaryDirectory();
  root: string;
  prefix: string;

  constructor(root: string, name = "app-abcdefg") {
    this.root = `${this.base}/${root}`;
    this.prefix = `${this.root}/${name}`;
    writeFiles(this.prefix, { ".spack/spec.json": "{}" });
  }

  get placement() {
    return { root: this.root, sbang: `${this.root}/bin/sbang`, prefixes: { app: this.prefix } };
  }

  compile(output: string, source: string, ...flags: string[]) {
    const args = ["-xc", "-", "-xnone", "-o", `${this.prefix}/${output}`, ...flags];
    execFileSync("cc", args, { input: `int puts(const char *);\n${source}` });
  }

  async moveTo(root: string, name = "app-abcdefg") {
    const { path } = await packPrefix(this.prefix, this.placement, `${this.base}/archive`);
    rmSync(this.root, { recursive: true });
    this.root = `${this.base}/${root}`;
    this.prefix = `${this.root}/${name}`;
    await relocatePrefix(this.prefix, await unpackPackage(path, this.prefix), this.placement);
  }

  read = (file: string) => readFileSync(`${this.prefix}/${file}`, "latin1");
  run = (file: string) => run(`${this.prefix}/${file}`).trim();
}

describe.runIf(hasTools("cc", "readelf", "strip"))("programs", () => {
  const MAIN = "const char *word(void); int main(void) { puts(word()); }";

  test.each([
    ["RUNPATH", "-Wl,--enable-new-dtags"],
    ["RPATH", "-Wl,--disable-new-dtags -no-pie"],
  ])("%s and the interpreter shrink and grow, again and again", async (kind, flags) => {
    const app = new Traveller("the/first/store");
    app.compile("libword.so", 'const char *word(void) { return "moved"; }', "-shared", "-fPIC");
    copyFileSync(
      /interpreter: (.*)]/.exec(run("readelf", "-l", "/bin/sh"))![1],
      `${app.prefix}/ld.so`,
    );
    const paths = `-Wl,-rpath,/usr/kept:${app.prefix},--dynamic-linker,${app.prefix}/ld.so`;
    app.compile("app", MAIN, `-L${app.prefix}`, "-lword", paths, ...flags.split(" "));
    // By the last, no note is left, so that the table of segments has to move.
    for (const root of ["s", LONGER, `1/${LONGER}`, `1/2/${LONGER}`, `1/2/3/${LONGER}`, "t"]) {
      const old = app.root;
      await app.moveTo(root);
      expect(app.run("app")).toBe("moved");
      expect(app.read("app")).not.toContain(old);
      const report = run("sh", "-c", 'readelf -Wdl "$0" 2>&1', `${app.prefix}/app`);
      expect(report).toMatch(new RegExp(`\\(${kind}\\).*\\[/usr/kept:${app.prefix}\\]`));
      expect(report).toContain(`interpreter: ${app.prefix}/ld.so]`);
      expect(report).not.toMatch(/warning|error/i);
    }
  });

  test("a library whose RPATH has grown can be linked against and stripped", async () => {
    const app = new Traveller("s");
    const shared = ["-shared", "-fPIC", `-L${app.prefix}`, `-Wl,-rpath,${app.prefix}`];
    app.compile("libinner.so", 'const char *inner(void) { return "deep"; }', ...shared);
    // The linker stores the name "defg" as the end of the RPATH.
    const source = "const char *inner(void); const char *defg(void) { return inner(); }";
    app.compile("libword.so", source, ...shared, "-linner");
    await app.moveTo(LONGER, "renamed");
    run("strip", `${app.prefix}/libword.so`);
    app.compile("app", MAIN.replaceAll("word", "defg"), `${app.prefix}/libword.so`);
    expect(app.run("app")).toBe("deep");
  });

  const sharingTail = (app: Traveller) => {
    const source = `int main(void) { puts("${app.prefix}"); puts("${app.prefix.slice(-3)}"); }`;
    app.compile("app", source, "-Os");
    expect(app.read("app").split("efg\0")).toHaveLength(2);
  };

  test.each(["app-abcdefg", "other"])(
    "a string's shared tail survives a move to %s",
    async (name) => {
      const app = new Traveller(LONGER);
      sharingTail(app);
      const { size } = statSync(`${app.prefix}/app`);
      await app.moveTo("s", name);
      expect(app.run("app").replace(/^\/+/, "/")).toBe(`${app.prefix}\nefg`);
      expect(statSync(`${app.prefix}/app`).size).toBe(size);
    },
  );

  test.each([
    [LONGER, "app-abcdefg", /Cannot relocate app: .* is longer by 52 bytes/],
    ["t", "app-zzzzzzz", /Cannot relocate app: .* another string may share/],
  ])("a string that cannot follow to %s is refused", async (root, name, message) => {
    const app = new Traveller("s");
    sharingTail(app);
    await expect(app.moveTo(root, name)).rejects.toThrow(message);
  });

  test("paths that only a debugger reads do not stop a move to a longer root", async () => {
    const app = new Traveller("s");
    writeFiles(app.prefix, { "main.h": 'int main(void) { puts("fine"); }' });
    app.compile("app", '#include "main.h"', "-g", `-I${app.prefix}`);
    expect(app.read("app")).toContain(app.prefix);
    await app.moveTo(LONGER);
    expect(app.run("app")).toBe("fine");
  });
});

test("text and links follow, and other paths and data do not", async () => {
  const app = new Traveller("störe");
  const { root, prefix } = app;
  const untouched = `${root}2 ${root}.old /chroot${root}`;
  const text = (at: Traveller) =>
    `-I${at.prefix}/include:${at.root}/other ${untouched} file://${at.root}.`;
  // The path lies across the boundary of two chunks.
  const large = (at: Traveller) => `${" ".repeat(2 ** 20 - 9)}${at.prefix}\n`.repeat(2);
  writeFiles(prefix, { flags: text(app), large: large(app), "lib.a": `\0${prefix}\0` });
  linkSync(`${prefix}/flags`, `${prefix}/same`);
  symlinkSync(`${prefix}/flags`, `${prefix}/absolute`);
  symlinkSync("/usr/bin/env", `${prefix}/outside`);
  mkdirSync(`${prefix}/${"long-name".repeat(20)}`);
  await app.moveTo("störe/below");
  const read = (file: string) => readFileSync(`${app.prefix}/${file}`, "utf8");
  expect(read("flags")).toBe(text(app));
  expect(read("large") === large(app)).toBe(true);
  expect(read("lib.a")).toBe(`\0${prefix}\0`);
  expect(statSync(`${app.prefix}/same`).ino).toBe(statSync(`${app.prefix}/flags`).ino);
  expect(readlinkSync(`${app.prefix}/absolute`)).toBe(`${app.prefix}/flags`);
  expect(readlinkSync(`${app.prefix}/outside`)).toBe("/usr/bin/env");
  expect(statSync(`${app.prefix}/${"long-name".repeat(20)}`).isDirectory()).toBe(true);
});

test("equal prefixes give equal archives, which tar reads", async () => {
  const app = new Traveller("s");
  const pack = (name: string) =>
    packPrefix(app.prefix, app.placement, `${app.base}/${name}`, { use: "layer" });
  const first = await pack("first");
  run("touch", "-d", "2001-01-01", `${app.prefix}/.spack/spec.json`);
  expect((await pack("second")).sha256).toBe(first.sha256);
  expect(run("sh", "-c", 'gzip -dc "$0" | sha256sum', first.path)).toContain(first.tarSha256);
  expect(run("tar", "-tf", first.path)).toContain(
    `${app.prefix.slice(1)}/.spack/binary_distribution\n`,
  );
});

describe("no archive touches anything outside its prefix", () => {
  const file = (path: string, text = "/old") => ({ path, text });
  const link = (type: string, path: string, linkpath: string) => ({ type, path, linkpath });
  test.each([
    ["a name with ..", () => [file("old/app/../victim")], []],
    ["a sibling", () => [file("old/app2/victim")], []],
    ["an absolute name", (base) => [file(`${base}/victim`)], []],
    [
      "a file behind a link",
      (base) => [link("SymbolicLink", "old/app/out", base), file("old/app/out/victim")],
      [],
    ],
    ["a hard link", () => [link("Link", "old/app/in", "old/app/../victim")], []],
    ["a file to relocate", () => [], ["../victim"]],
    [
      "a file to relocate behind a link",
      (base) => [link("SymbolicLink", "old/app/out", base)],
      ["out/victim"],
    ],
  ])("%s", async (_, entries, relocate_textfiles) => {
    const base = temporaryDirectory({ victim: "/old/precious" });
    const info = { buildpath: "/old", hash_to_prefix: { app: "/old/app" }, relocate_textfiles };
    const tar = tarOf([
      file("old/app/.spack/binary_distribution", JSON.stringify(info)),
      ...entries(base),
    ]);
    writeFiles(base, { archive: gzipSync(tar) });
    const prefix = `${base}/app`;
    const install = async () =>
      relocatePrefix(prefix, await unpackPackage(`${base}/archive`, prefix), {
        root: base,
        sbang: "/",
        prefixes: {},
      });
    await expect(install()).rejects.toThrow(/outside/);
    expect(readFileSync(`${base}/victim`, "utf8")).toBe("/old/precious");
  });
});

describe("a package that is large enough for threads", () => {
  function largePackage(): Traveller {
    const app = new Traveller("s");
    const notes = Array.from({ length: 2100 }, (_, at) => [`share/${at}`, `${at} ${app.prefix}`]);
    writeFiles(app.prefix, { ...Object.fromEntries(notes), noise: randomBytes(3 << 20) });
    linkSync(`${app.prefix}/share/0`, `${app.prefix}/z-second-name`);
    symlinkSync(`${app.prefix}/noise`, `${app.prefix}/link`);
    return app;
  }

  test("moves whole, each file once, and its manifest lists every file", async () => {
    const app = largePackage();
    const noise = app.read("noise");
    await app.moveTo("s/below");
    expect(app.read("link") === noise).toBe(true);
    const wrong = Array.from({ length: 2100 }, (_, at) => at).filter(
      (at) => app.read(`share/${at}`) !== `${at} ${app.prefix}`,
    );
    expect(wrong).toEqual([]);
    await writeInstallManifest(app.prefix);
    const manifest = JSON.parse(app.read(".spack/install_manifest.json"));
    const files = Object.keys(manifest).filter((path) => path.includes("/share/"));
    expect(files).toHaveLength(2100);
    expect(manifest[files[0]]).toEqual(await manifestEntry(files[0], statSync(files[0])));
  });

  test("fails and stops as a small one does", async () => {
    const { prefix, placement, base } = largePackage();
    const packing = packPrefix(prefix, placement, `${base}/absent/archive`);
    await expect(packing).rejects.toMatchObject({ code: "ENOENT", syscall: "open" });
    const { path, size } = await packPrefix(prefix, placement, `${base}/archive`);
    const stop = new AbortController();
    const stopped = unpackPackage(path, `${base}/stopped`, stop.signal);
    setImmediate(() => stop.abort("enough"));
    await expect(stopped).rejects.toBe("enough");
    truncateSync(path, size - 1000);
    const error = await unpackPackage(path, `${base}/cut`).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(TspackError);
    expect(error).toMatchObject({ code: "BAD_ARCHIVE" });
  });
});
