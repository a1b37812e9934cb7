import { describe, expect, it } from "vitest";
import { prefixOfModules } from "../../src/shell/module-prefix.ts";
import { hasTools } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const MODULES = {
  "gcc/9": "setenv GCC_ROOT @/gcc/9\nprepend-path PATH @/gcc/9/bin",
  "liba/1": "prepend-path PATH @/opt/a1/bin\nprepend-path LD_LIBRARY_PATH @/opt/a1/lib",
  "liba/nested": "module load gcc/9\nprepend-path PATH @/opt/a1/bin",
  "liba/mixed": "prepend-path LD_LIBRARY_PATH @/gcc/9/lib:@/opt/a1/lib:/usr/lib",
  "liba/stated": "setenv LIBA_DIR @/opt/a1\nprepend-path PATH @/opt/other/bin",
  "liba/system": "prepend-path PATH /usr/local/bin\nsetenv LIBA_ROOT /usr",
  "liba/two": "prepend-path PATH @/opt/a1/bin:@/opt/other/bin",
  "vendor/1": "prepend-path PATH @/opt/a1/bin",
};

async function prefixOf(modules: string): Promise<string> {
  const root = temporaryDirectory({ "gcc/9/bin/x": "", "opt/a1/bin/x": "", "opt/other/bin/x": "" });
  for (const [name, text] of Object.entries(MODULES))
    writeFiles(root, { [`modules/${name}`]: `#%Module\n${text.replaceAll("@", root)}\n` });
  const variables = { PATH: "/usr/bin:/bin", MODULEPATH: `${root}/modules` };
  return (await prefixOfModules("liba", modules.split(" "), variables)).replace(root, "@");
}

describe.runIf(hasTools("modulecmd"))("an external's prefix", () => {
  it.each([
    "gcc/9 liba/1",
    "liba/1 gcc/9",
    "vendor/1 gcc/9",
    "liba/nested",
    "liba/mixed",
    "liba/stated",
  ])("is its own with %s", async (modules) => {
    expect(await prefixOf(modules)).toBe("@/opt/a1");
  });

  it.each(["gcc/9", "gcc/9 liba/system", "liba/two"])("is asked for with %s", async (modules) => {
    await expect(prefixOf(modules)).rejects.toMatchObject({ code: "UNKNOWN_EXTERNAL_PREFIX" });
  });
});
