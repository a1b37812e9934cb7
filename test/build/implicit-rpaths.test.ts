import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { implicitRpaths } from "../../src/build/implicit-rpaths.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("a compiler's own run-time folders are found, by asking it once", async () => {
  const root = temporaryDirectory({
    "bin/cc": `#!/bin/sh
top=\${0%/bin/cc}; echo asked >> "$top/calls"
echo " collect2 -L$top/static -L$top/bin/../lib64 -L$top/absent -L/usr/lib -lgcc_s" >&2`,
    "lib64/libstdc++.so.6": "",
    "static/libgcc.a": "",
  });
  const known = new Map();
  const ask = () => implicitRpaths(`${root}/bin/cc`, {}, "c", {}, known);
  expect([await ask(), await ask()]).toEqual([[`${root}/lib64`], [`${root}/lib64`]]);
  expect(readFileSync(`${root}/calls`, "utf8")).toBe("asked\n");
});

test("a compiler that failed is asked again", async () => {
  const root = temporaryDirectory({
    "bin/cc": `#!/bin/sh
top=\${0%/bin/cc}; [ -e "$top/licence" ] && echo " ld -L$top/lib"`,
    "lib/libimf.so": "",
  });
  const known = new Map();
  const ask = () => implicitRpaths(`${root}/bin/cc`, {}, "c", {}, known);
  expect(await ask()).toEqual([]);
  writeFileSync(`${root}/licence`, "");
  expect(await ask()).toEqual([`${root}/lib`]);
});

test("a compiler's recipe says how to ask it, and which libraries are its own", async () => {
  const root = temporaryDirectory({
    "bin/cc": `#!/bin/sh
top=\${0%/bin/cc}; [ "$1" = "-###" ] && echo " ld -L$top/own -L$top/other"`,
    "own/libvendor.so.2": "",
    "other/libvendor-tools.so": "",
  });
  const driver = { verboseFlags: ["-###"], runtimeLibraries: ["libvendor"] };
  const folders = await implicitRpaths(`${root}/bin/cc`, driver, "c", {}, new Map());
  expect(folders).toEqual([`${root}/own`]);
});
