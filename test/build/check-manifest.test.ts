import {
  chmodSync,
  mkdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkFile, checkPrefix } from "../../src/build/check-manifest.ts";
import { writeInstallManifest } from "../../src/build/install-manifest.ts";
import { manifestPath } from "../../src/store/prefix-files.ts";
import { temporaryDirectory } from "../support/temporary.ts";

async function installed() {
  const root = temporaryDirectory({ "p/.spack/spec.json": "{}", "p/lib/a": "one", other: "" });
  const prefix = join(root, "p");
  utimesSync(join(prefix, "lib/a"), 1000, 1000);
  symlinkSync("a", join(prefix, "lib/link"));
  await writeInstallManifest(prefix);
  return prefix;
}

const replaced = (make: (path: string) => void) => (path: string) => {
  rmSync(path);
  make(path);
};
const sameTime = (text: string) => (path: string) => {
  writeFileSync(path, text);
  utimesSync(path, 1000, 1000);
};

test.each<[string, (path: string) => void, string[]]>([
  ["lib/a", sameTime("two"), ["hash"]],
  ["lib/a", sameTime("longer"), ["size", "hash"]],
  ["lib/a", (path) => utimesSync(path, 5, 5), ["mtime"]],
  ["lib/a", (path) => chmodSync(path, 0o755), ["mode"]],
  ["lib/a", rmSync, ["deleted"]],
  ["lib/a", replaced(mkdirSync), ["mode"]],
  ["lib/a", replaced((path) => symlinkSync("link", path)), ["mode", "link"]],
  ["lib/link", replaced((path) => symlinkSync("b", path)), ["link"]],
  ["lib/new", (path) => writeFileSync(path, ""), ["added"]],
])("a change to %s is reported (%#)", async (file, change, kinds) => {
  const prefix = await installed();
  change(join(prefix, file));
  expect(await checkPrefix(prefix)).toEqual({ [join(prefix, file)]: kinds });
});

test("an untouched prefix verifies, even after a move", async () => {
  const prefix = await installed();
  expect(await checkPrefix(prefix)).toEqual({});
  renameSync(prefix, `${prefix}-moved`);
  expect(await checkPrefix(`${prefix}-moved`)).toEqual({});
});

test("a log that Spack archived after the manifest is no change", async () => {
  const prefix = await installed();
  writeFileSync(join(prefix, ".spack/spack-build-out.txt.gz"), "");
  expect(await checkPrefix(prefix)).toEqual({});
});

test.each(["", "{}", "[1]", '{"/a": null}'])("the manifest %j is corrupted", async (text) => {
  const prefix = await installed();
  writeFileSync(manifestPath(prefix), text);
  expect(await checkPrefix(prefix)).toEqual({ [prefix]: ["manifest corrupted"] });
});

test("a single file is checked against the prefix that holds it", async () => {
  const prefix = await installed();
  const [file, stranger] = [join(prefix, "lib/a"), join(prefix, "../other")];
  expect(await checkFile(file)).toEqual({});
  expect(await checkFile(stranger)).toEqual({ [stranger]: ["not owned by any package"] });
  rmSync(join(prefix, "lib"), { recursive: true });
  expect(await checkFile(file)).toEqual({ [file]: ["deleted"] });
  rmSync(manifestPath(prefix));
  expect(await checkFile(file)).toEqual({ [file]: ["manifest missing"] });
});
