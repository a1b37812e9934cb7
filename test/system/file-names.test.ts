import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkPrefix } from "../../src/build/check-manifest.ts";
import { writeInstallManifest } from "../../src/build/install-manifest.ts";
import { packPrefix } from "../../src/buildcache/pack.ts";
import { relocatePrefix } from "../../src/buildcache/relocate/relocate-prefix.ts";
import { unpackPackage } from "../../src/buildcache/unpack.ts";
import { readFileSync, readlinkSync, writeFileSync } from "../../src/system/any-name-fs.ts";
import { extractArchive } from "../../src/system/archive.ts";
import { decodeName, encodeName } from "../../src/system/file-names.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const bash = (cwd: string, script: string) =>
  execFileSync("bash", ["-ec", script], { cwd, encoding: "utf8" });

test("any bytes survive as a name, and UTF-8 reads as itself", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) =>
      encodeName(decodeName(Buffer.from(bytes))).equals(bytes),
    ),
  );
  expect(decodeName(Buffer.concat([Buffer.from("é💀"), Buffer.of(0xe9)]))).toBe("é💀\udce9");
});

const ODD_TREE = String.raw`
  long=top/$(printf 'l%.0s' {1..120})$'\xff'; mkdir -p "$long"
  echo one >top/$'caf\xe9'; echo two >top/$'caf\xe8'; echo three >top/café; echo four >"$long/x"
  ln -s $'caf\xe9' top/link; ln "$long/x" top/$'\xfe'`;

describe.runIf(hasTools("tar", "diff"))("archives", () => {
  async function roundTrip(make: string, pack: string): Promise<string> {
    const root = temporaryDirectory();
    bash(root, `${make}\n${pack}`);
    await extractArchive(join(root, "a.zip"), join(root, "out"));
    expect(bash(root, "diff -r --no-dereference top out/top 2>&1 || true")).toBe("");
    return join(root, "out/top");
  }

  test.each(["gnu", "posix"])("names that are not UTF-8 survive a %s tar", async (format) => {
    await roundTrip(ODD_TREE, `tar --format=${format} -cf a.zip top`);
  });

  test.runIf(hasTools("zip"))("they survive a zip", async () => {
    await roundTrip(ODD_TREE, "zip -qry a.zip top");
  });

  test.each(["gnu", ...["0.0", "0.1", "1.0"].map((one) => `posix --sparse-version=${one}`)])(
    "sparse files unpack from --format=%s",
    async (format) => {
      const make = `mkdir top; truncate -s 1M top/hole; echo last >top/z
        for n in {1..60}; do truncate -s $((n * 64))K top/data; echo $n >>top/data; done
        truncate -s 8M top/data`;
      const top = await roundTrip(make, `tar --format=${format} --sparse -czf a.zip top`);
      expect(statSync(join(top, "data")).size).toBe(8 << 20);
    },
  );
});

test("such names are verified, packed, unpacked and relocated", async () => {
  const root = temporaryDirectory({ "top/.spack/spec.json": "{}" });
  const [prefix, moved, archive] = ["top", "new/top", "a.tgz"].map((name) => join(root, name));
  bash(root, ODD_TREE + String.raw`; echo $PWD/top >top/$'\xe0'; ln -s $PWD/top/$'\xe0' top/abs`);
  await writeInstallManifest(prefix);
  expect(await checkPrefix(prefix)).toEqual({});

  await packPrefix(prefix, { root, sbang: `${root}/sbang`, prefixes: { h: prefix } }, archive);
  expect(bash(root, `tar xf a.tgz; diff -r -x .spack top .${prefix}`)).toBe("");
  const placement = { root: `${root}/new`, sbang: `${root}/new/sbang`, prefixes: { h: moved } };
  await relocatePrefix(moved, await unpackPackage(archive, moved), placement);
  expect(readlinkSync(`${moved}/abs`)).toBe(`${moved}/\udce0`);
  expect(readFileSync(`${moved}/abs`, "utf8")).toBe(`${moved}\n`);

  writeFileSync(`${prefix}/caf\udce9`, "ONE\n");
  expect((await checkPrefix(prefix))[`${prefix}/caf\udce9`]).toContain("hash");
});
