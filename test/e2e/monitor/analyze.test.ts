import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasTools } from "../../support/requirements.ts";
import { linesOf, scripted, site } from "../install/site.ts";

const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));

describe.runIf(hasTools("gcc", "abidw"))("the built-in analyzers", () => {
  test("write a folder for each package and analyzer, and keep it", async () => {
    const library = `mkdir $1/lib $1/.spack; echo --enable-x > $1/.spack/spack-configure-args.txt
      echo 'int puts(const char *); int greet(long n) { return puts("a"); }' |
      gcc -xc - -g -shared -fPIC -Wl,-soname,liba.so.1 -o $1/lib/liba.so.1; ln -s liba.so.1 $1/lib/liba.so`;
    const sandbox = site({ a: scripted(library), plain: scripted("touch $1/file") });
    await sandbox.attempt(["install", "a", "plain"], {
      env: { MY_TOKEN: "hunter2hunter2", COPY: "is hunter2hunter2" },
    });
    const rows = JSON.parse(await sandbox.tspack("analyze", "run", "--json", "a"));
    const path = (name: string) =>
      rows.find((row: { analyzer: string }) => row.analyzer === name).resultPath;

    expect(path("install_files")).toMatch(
      /\.spack\/analyzers\/linux-\w+\/a-1.0-\w{32}\/install_files\/spack-analyzer-install-files.json$/,
    );
    expect(Object.keys(read(path("install_files")))).toContainEqual(
      expect.stringMatching(/lib\/liba.so.1$/),
    );
    expect(read(path("config_args"))).toBe("--enable-x");
    const { HOME, CONFIG_SITE } = read(path("environment_variables"));
    expect([HOME, CONFIG_SITE]).toEqual([undefined, "/dev/null"]);
    expect(readFileSync(path("environment_variables"), "utf8")).not.toMatch(/MY_TOKEN|hunter2/);
    expect(read(path("symbols"))).toEqual({
      "lib/liba.so.1": {
        soname: "liba.so.1",
        libraries: ["libc.so.6"],
        exports: [{ name: "greet", version: null, type: "FUNC", weak: false }],
        needs: expect.arrayContaining([
          expect.objectContaining({ name: "puts", version: expect.stringMatching(/^GLIBC/) }),
        ]),
      },
    });
    const xml = join(dirname(path("libabigail")), read(path("libabigail"))["lib/liba.so.1"].xml);
    expect(readFileSync(xml, "utf8")).toContain("<function-decl name='greet'");

    expect(await sandbox.tspack("analyze", "run", "-a", "symbols", "a")).toContain("kept");
    const plain = await sandbox.tspack(
      "analyze",
      "run",
      "-a",
      "config_args,symbols",
      "-p",
      "out",
      "plain",
    );
    expect(plain.match(/nothing to report/g)).toHaveLength(2);
    expect(readdirSync(sandbox.path("out"))).toEqual([]);
  });
});

test("a site's analyzers run, the hook hears of them, and a failure loses nothing", async () => {
  const sandbox = site(
    { a: scripted("touch $1/file") },
    {
      ".spack/analyzers.yaml":
        "analyzers:\n  count: {description: Counts files, command: ../count}\n  noisy: {command: [echo, hello]}\n",
      ".spack/hooks.yaml": "hooks:\n  on_analyzer_save: [../saved]\n",
      count: `#!/bin/sh
        echo detail > "$TSPACK_OUTPUT/detail.txt"; test ! -e broken || { echo out of luck >&2; exit 3; }
        echo "{\\"$TSPACK_PACKAGE\\": $(ls "$TSPACK_PREFIX" | wc -l)}"`,
      saved: `#!/bin/sh\ncat > event.json; echo "$TSPACK_ANALYZER $TSPACK_RESULT" >> saves`,
    },
  );
  await sandbox.tspack("install", "a");
  expect(await sandbox.tspack("analyze", "list-analyzers")).toMatch(
    /^install_files .*^count +Counts files/ms,
  );
  const first = await sandbox.attempt(["analyze", "run", "-a", "noisy", "-a", "count", "a"]);
  expect([first.exitCode, first.stderr]).toEqual([
    1,
    expect.stringMatching(/noisy analyzer failed .* must print JSON/),
  ]);
  const [[name, result]] = linesOf(sandbox, "saves").map((line) => line.split(" "));
  expect([name, read(result)]).toEqual(["count", { a: 1 }]);
  expect(read(sandbox.path("event.json"))).toMatchObject({
    hook: "on_analyzer_save",
    result: { a: 1 },
  });

  sandbox.write({ broken: "" });
  const again = await sandbox.attempt(["analyze", "run", "--overwrite", "-a", "count", "a"]);
  expect([again.exitCode, again.stderr]).toEqual([1, expect.stringContaining("out of luck")]);
  expect([read(result), existsSync(join(result, "../detail.txt"))]).toEqual([{ a: 1 }, true]);
  expect([readdirSync(join(result, "../..")), linesOf(sandbox, "saves").length]).toEqual([
    ["count"],
    1,
  ]);

  const typo = await sandbox.attempt(["analyze", "run", "-a", "symbol", "a"]);
  expect([typo.exitCode, typo.stderr]).toEqual([
    2,
    expect.stringContaining("Did you mean symbols"),
  ]);
  sandbox.write({ ".spack/analyzers.yaml": "analyzers:\n  ../up: {command: date}\n" });
  expect((await sandbox.attempt(["analyze", "list-analyzers"])).stderr).toContain(
    "analyzers.yaml:2",
  );
});
