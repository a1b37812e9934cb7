import { readFileSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { spackIn } from "../support/peer.ts";
import { hasCheckout, hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { linesOf, prefixOf, scripted, site } from "./install/site.ts";

/** The script sees its version as $V and compiles with `build OUTPUT SOURCE [OPTION...]`. */
function compiled(script: string, fields: object): string {
  const prelude = `echo "$1" >> "$HOME/built"; cd "$1"; mkdir bin lib; echo "$1" > where.txt
    build() { out=$1; code=$2; shift 2; echo "$code" | $CC -g -xc - -o "$out" -DV="\\"$V\\"" "$@"; }`;
  const version = `setupBuildEnvironment(env, { spec }) { env.set("V", spec.version); },`;
  return scripted(`${prelude}\n${script}`, fields, version);
}

const versions = (...all: string[]) => all.map((version) => ({ version }));

/** app → word → base. word@1.10 has a longer prefix and lib64, and word@2.0 another interface. */
const RECIPES = {
  base: compiled(`build lib/libbase.so 'const char *base(void) { return V; }' -shared -fPIC`, {
    versions: versions("1.1", "1.0"),
    dependencies: ["c"],
  }),
  word: compiled(
    `[ $V != 1.10 ] || mv lib lib64; [ $V = 2.0 ] && name=term || name=word
     build "$(echo lib*)/libword.so" "const char *base(void); int printf(const char *, ...);
       void $name(void) { printf(\\"word %s base %s\\", V, base()); }" -shared -fPIC -lbase`,
    {
      versions: versions("2.0", "1.10", "1.1", "1.0"),
      dependencies: ["c", "base"],
      canSplice: [{ target: "word@1.0", when: "@1.1:" }],
    },
  ),
  app: compiled(`build bin/app 'void word(void); int main(void) { word(); }' -lword`, {
    dependencies: ["c", "word"],
  }),
};

async function withApp(...others: string[]): Promise<Sandbox> {
  const user = site(RECIPES);
  for (const request of ["app ^word@1.0 ^base@1.0", ...others])
    await user.tspack("install", request);
  return user;
}

const outputOf = async (user: Sandbox, spec: string) =>
  (await user.spawn(`${await prefixOf(user, spec)}/bin/app`, [])).stdout;
const hashOf = (user: Sandbox, spec: string) => user.tspack("find", "--format", "{hash}", spec);
const buildCount = (user: Sandbox) => linesOf(user, "built").length;

describe.runIf(hasTools("cc", "abidiff"))("splicing", () => {
  test("makes a rewired copy, compiles nothing and leaves the original alone", async () => {
    const user = await withApp("word@1.10 ^base@1.1");
    const [builds, original] = [buildCount(user), await hashOf(user, "app")];
    expect(await user.tspack("splice", "-n", "app", "--with", "word@1.10")).toContain(
      "Would make app@1.0",
    );
    expect(await hashOf(user, "app")).toBe(original);

    expect(await user.tspack("splice", "app", "--with", "word@1.10")).toMatch(
      /^==> unknown: word@1.10\/\w+ in place of word@1.0/m,
    );
    expect(await outputOf(user, "app ^word@1.10")).toBe("word 1.10 base 1.1");
    const prefix = await prefixOf(user, "app ^word@1.10");
    expect(readFileSync(`${prefix}/where.txt`, "utf8")).toBe(`${prefix}\n`);
    const [recorded] = JSON.parse(readFileSync(`${prefix}/.spack/spec.json`, "utf8")).spec.nodes;
    expect(recorded.build_spec.hash).toBe(original);

    await user.tspack("splice", "--intransitive", `/${original}`, "--with", "word@1.10");
    expect(await outputOf(user, "app ^word@1.10 ^base@1.0")).toBe("word 1.10 base 1.0");
    expect(await outputOf(user, `/${original}`)).toBe("word 1.0 base 1.0");
    await user.tspack("verify", "manifest", "--all");

    // With the original gone, a splice of it serves as well.
    await user.tspack("uninstall", "-y", `/${original}`);
    await user.tspack(
      "splice",
      "app ^word@1.10 ^base@1.1",
      "--with",
      "word@1.0 ^base@1.0",
      "--intransitive",
    );
    expect(await outputOf(user, "app ^word@1.0")).toBe("word 1.0 base 1.1");
    expect(buildCount(user)).toBe(builds);
  });

  test("refuses what the binaries show to be unsafe, whoever asks, unless forced", async () => {
    const user = await withApp("word@2.0");
    const refused = await user.attempt(["splice", "app", "--with", "word@2.0"]);
    expect([refused.exitCode, refused.stderr]).toEqual([1, expect.stringContaining("unsafe")]);
    const automatic = ["-c", "concretizer:splice:automatic:true", "install", "app ^word@2.0"];
    const vouched = await user.attempt(automatic);
    expect(vouched.stderr).toMatch(/unsafe to run app with word@2.0.*--force-splices/s);
    expect((await hashOf(user, "app")).split("\n")).toHaveLength(1);
    expect((await user.attempt(["splice", "base", "--with", "app"])).stderr).toContain(
      "base links to and runs nothing that app can replace",
    );
    await user.tspack("splice", "--force", "app", "--with", "word@2.0");
    const { stderr } = await user.spawn(`${await prefixOf(user, "app ^word@2.0")}/bin/app`, []);
    expect(stderr).toContain("undefined symbol: word");
  });

  test("happens by itself where a recipe allows it", async () => {
    const user = await withApp();
    const builds = buildCount(user);
    await user.tspack("-c", "concretizer:splice:automatic:true", "install", "app ^word@1.1");
    expect(await outputOf(user, "app ^word@1.1")).toBe("word 1.1 base 1.0");
    expect(buildCount(user)).toBe(builds + 1);
  });

  test("by config goes through a lockfile and a build cache, with or without the splice in it", async () => {
    const user = await withApp("word@1.1 ^base@1.0");
    const explicit = [{ target: "word", replacement: `word/${await hashOf(user, "word@1.1")}` }];
    const manifest = { specs: ["app ^word@1.0"], concretizer: { splice: { explicit } } };
    user.write({ "one/spack.yaml": JSON.stringify({ spack: manifest }) });
    await user.tspack("buildcache", "push", "--unsigned", "./plain", "app", "word@1.1");
    expect((await user.attempt(["-e", "one", "install"])).stderr).toContain(
      "no longer app ^word@1.0",
    );
    const spliced = await hashOf(user, "app ^word@1.1");
    expect((await user.spawn(user.path("one/.spack-env/view/bin/app"), [])).stdout).toContain(
      "word 1.1",
    );
    await user.tspack(
      "-e",
      "one",
      "buildcache",
      "push",
      "--unsigned",
      "--update-index",
      "./spliced",
    );
    await user.tspack("env", "create", "-d", "two", "one/spack.lock");

    const builds = buildCount(user);
    for (const cache of ["plain", "spliced"]) {
      rmSync(`${user.instance}/opt`, { recursive: true });
      user.write({ ".spack/mirrors.yaml": `mirrors:: {cache: {url: ../${cache}, signed: false}}` });
      await user.tspack("-e", "two", "install", "--cache-only");
      expect(await outputOf(user, `/${spliced}`)).toBe("word 1.1 base 1.0");
      expect(await user.tspack("find", "--format", "{version}", "word")).toBe("1.1");
    }
    expect(buildCount(user)).toBe(builds);

    // With nothing to copy, the build spec is built first.
    rmSync(`${user.instance}/opt`, { recursive: true });
    await user.tspack("-e", "two", "install", "--no-cache");
    expect(await outputOf(user, `/${spliced}`)).toBe("word 1.1 base 1.0");
  });

  test("gives a search path to a program that took its library from the system", async () => {
    const user = site(
      {
        zlib: compiled(
          `build lib/libz.so.1 'const char *zlibVersion(void) { return "ours"; }' -shared -fPIC -Wl,-soname,libz.so.1`,
          { versions: versions("9"), dependencies: ["c"] },
        ),
        app: compiled(
          `build bin/app 'const char *zlibVersion(void); int puts(const char *); int main(void) { puts(zlibVersion()); }' -l:libz.so.1`,
          { dependencies: ["c", "zlib"] },
        ),
      },
      { ".spack/packages.yaml": "packages: {zlib: {externals: [{spec: zlib@1.2, prefix: /usr}]}}" },
    );
    await user.tspack("install", "app ^zlib@1.2");
    await user.tspack("install", "zlib@9");
    await user.tspack("splice", "app", "--with", "zlib@9");
    expect(await outputOf(user, "app ^zlib@9")).toBe("ours");
    expect(await outputOf(user, "app ^zlib@1.2")).toMatch(/^1\./);
  });

  test.runIf(hasCheckout("SPACK_PEER"))("is read by Spack from the store", async () => {
    const user = await withApp("word@1.1");
    const original = await hashOf(user, "app");
    await user.tspack("splice", "app", "--with", "word@1.1");
    const { stdout } = await spackIn(user, ["find", "--json", "app ^word@1.1"], {});
    expect(JSON.parse(stdout)).toMatchObject([{ name: "app", build_spec: { hash: original } }]);
  });
});
