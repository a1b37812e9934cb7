import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { RecipeMetadata } from "../../src/recipe/metadata.ts";
import { findExternals } from "../../src/repo/detection/find-externals.ts";
import { libcOf } from "../../src/repo/detection/libc.ts";
import { newExternals } from "../../src/repo/detection/new-externals.ts";
import { testConfig } from "../support/config.ts";
import { RecipeFixture, recipeText } from "../support/recipes.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("a recipe is shown each matching program once, and only libraries for this machine", async () => {
  const script = "#!/bin/sh\n";
  const root = temporaryDirectory({
    "bin/tool": script,
    "bin/tool-2": "not executable",
    "bin/other": script,
    "lib/libtool.so": "INPUT(libtool.so.1)",
  });
  symlinkSync("bin", join(root, "link"));
  symlinkSync("nowhere", join(root, "bin/tool-3"));
  symlinkSync(process.execPath, join(root, "lib/libtool.so.1"));
  let shown: unknown;
  const catalog = {
    metadata: () =>
      ({
        executables: ["^tool(?P<n>-\\d)?\\Z"],
        libraries: ["libtool\\."],
      }) as unknown as RecipeMetadata,
    detect: async (candidates: ReadonlyMap<string, readonly string[]>) => (
      (shown = candidates.get("tool")),
      []
    ),
  };
  const variables = { PATH: `${root}/link::/absent:${root}/bin`, LD_LIBRARY_PATH: `${root}/lib` };
  await findExternals(catalog, ["tool"], { variables });
  expect(shown).toEqual([`${root}/bin/tool`, `${root}/lib/libtool.so.1`]);
});

test("the flags of a package.ts's pattern count", async () => {
  const detection = `detection: { executables: [/^tool$/i], version: () => "1" }`;
  const repos = await new RecipeFixture({ "site/tool": recipeText(detection) }).open();
  const root = temporaryDirectory({ "bin/TOOL": "#!/bin/sh\n" });
  expect(await findExternals(repos, ["tool"], { variables: {}, paths: [root] })).toEqual([
    { spec: "tool@1", prefix: root },
  ]);
});

test("what the config already has is not new", () => {
  const config = testConfig({
    "packages.yaml": "packages:\n  a:\n    externals:\n    - {spec: a@=1 +x, prefix: /p}",
  });
  const detected = [
    { spec: "a@1", prefix: "/p" },
    { spec: "a@2", prefix: "/p" },
    { spec: "a@2", prefix: "/q" },
  ];
  expect(newExternals(config, detected).map(({ settings }) => settings)).toEqual([detected[1]]);
});

describe.runIf(process.platform === "linux" && hasTools("gcc", "getconf"))("libc", () => {
  const glibc = () => {
    const [name, version] = execFileSync("getconf", ["GNU_LIBC_VERSION"], { encoding: "utf8" })
      .trim()
      .split(" ");
    return { name, version };
  };

  test("the machine's own is taken without a compiler, or with one that is gone", async () => {
    expect(await libcOf(undefined, temporaryDirectory(), process.env)).toMatchObject(glibc());
    expect(await libcOf("/absent/cc", temporaryDirectory(), process.env)).toMatchObject(glibc());
  });

  test("a compiler is asked again only once it has changed", async () => {
    const root = temporaryDirectory({ cc: '#!/bin/sh\nprintf x >> "$0.calls"\nexec gcc "$@"\n' });
    const ask = async () => {
      expect(await libcOf(join(root, "cc"), root, process.env)).toMatchObject(glibc());
      return readFileSync(join(root, "cc.calls"), "utf8");
    };
    expect([await ask(), await ask()]).toEqual(["x", "x"]);
    appendFileSync(join(root, "cc"), "\n");
    expect(await ask()).toBe("xx");
  });

  test("a wrapper is asked with the caller's variables, and again when its modules change", async () => {
    const root = temporaryDirectory({
      cc: '#!/bin/sh\nprintf $LOADEDMODULES >> "$0.calls"\nexec gcc "$@"\n',
    });
    for (const LOADEDMODULES of ["a", "a", "b"])
      await libcOf(join(root, "cc"), root, { PATH: process.env.PATH, LOADEDMODULES });
    expect(readFileSync(join(root, "cc.calls"), "utf8")).toBe("ab");
  });

  test("a compiler may link to another than the machine's", async () => {
    const root = temporaryDirectory({
      cc: '#!/bin/sh\necho "ld" \\"-dynamic-linker\\" \\"$(dirname "$0")/lib/ld-musl.so.1\\" >&2\n',
      "lib/ld-musl.so.1": '#!/bin/sh\nprintf "musl libc (x86_64)\\nVersion 1.2.3\\n" >&2\nexit 1\n',
    });
    expect(await libcOf(join(root, "cc"), root, process.env)).toEqual({
      name: "musl",
      version: "1.2.3",
      prefix: root,
    });
  });
});
