import { execFileSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTools } from "../../support/requirements.ts";
import { tspackPath } from "../../support/sandbox.ts";
import { installedText, prefixOf, scripted, site } from "./site.ts";

const MODULES_INIT = "/usr/share/modules/init/bash";

describe.runIf(hasTools("gcc", "readelf"))("compiling", () => {
  const liba = scripted(
    `mkdir "$1/lib" "$1/include"; echo 'int answer(void);' > "$1/include/a.h"
     echo 'int answer(void) { return 42; }' | "$CC" -shared -fPIC -x c - -o "$1/lib/liba.so"`,
    { dependencies: ["c"] },
  );
  const app = scripted(
    `printf '#include <a.h>\\n#include <stdio.h>\\nint main(void) { printf("%%d %%d", answer(), EXTRA); }' > a.c
     cc a.c -la -o "$1/app"; env > "$1/env"`,
    { dependencies: ["c", "liba"] },
  );

  test("a program finds its dependency unaided, in a clean environment that build-env repeats", async () => {
    const sandbox = site(
      { liba, app },
      { ".spack/config.yaml": "config:\n  install_tree:\n    root: ../my-store\n" },
    );
    const early = await sandbox.attempt(["build-env", "app"]);
    expect(early.stderr).toMatch(/not installed: .*liba@1.0[^]*--only dependencies/);

    const env = {
      LD_LIBRARY_PATH: "/stray",
      CFLAGS: "-stray",
      ZLIB_ROOT: "/stray",
      https_proxy: "kept",
    };
    const install = await sandbox.attempt(["install", "app", "cflags=-DEXTRA=7"], { env });
    expect(install.exitCode, install.stderr).toBe(0);
    const program = `${await prefixOf(sandbox, "app")}/app`;
    expect(execFileSync(program, { env: {}, encoding: "utf8" })).toBe("42 7");
    expect(execFileSync("readelf", ["-d", program], { encoding: "utf8" })).toContain("(RPATH)");
    const seen = await installedText(sandbox, "app", "env");
    expect(seen).not.toContain("stray");
    expect(seen).toMatch(/^https_proxy=kept$/m);
    expect(seen).toMatch(/^SPACK_TARGET_ARGS_CC=-m/m);

    const [compiler] = /^CC=.*\/libexec\/spack\/gcc\/gcc$/m.exec(seen)!;
    expect((await sandbox.tspack("build-env", "app")).split("\n")).toContain(compiler);
    const dirty = await sandbox.attempt(["build-env", "--dirty", "app", "printenv", "CFLAGS"], {
      env,
    });
    expect(dirty.stdout).toBe("-stray");
    const dump = ["build-env", "--dump", "vars", "app", "--", "sh", "-c", "exit 5"];
    expect((await sandbox.attempt(dump)).exitCode).toBe(5);
    const sourced = await sandbox.spawn("sh", ["-c", ". ./vars; echo '#include <a.h>' | cc -E -"]);
    expect(sourced.stdout).toContain("int answer(void);");
  });
});

describe.runIf(hasTools("perl"))("long interpreter lines", () => {
  test("still run, with their options and the script's arguments", async () => {
    const sandbox = site({
      tools: scripted(`deep="$1/$(printf %0200d 0)/$(printf %0100d 0)"; mkdir -p "$deep"; cd "$1"
        ln -s /bin/sh /usr/bin/perl "$deep"
        printf '#!%s\\n%s\\n' "$deep/sh -e" 'echo "$-|$1|$2"' > in-sh
        printf '#!%s\\n%s\\n' "$deep/perl -w" 'print "$^W|$ARGV[0]|$ARGV[1]\\n"' > in-perl
        chmod 555 in-sh in-perl`),
    });
    await sandbox.tspack("install", "tools");
    const prefix = await prefixOf(sandbox, "tools");
    expect(execFileSync(`${prefix}/in-sh`, ["a b", "*"], { encoding: "utf8" })).toBe("e|a b|*\n");
    expect(execFileSync(`${prefix}/in-perl`, ["a b", "*"], { encoding: "utf8" })).toBe("1|a b|*\n");
  });
});

describe.runIf(hasTools(MODULES_INIT))("externals given as modules", () => {
  test("are loaded for the build by the shell's module command", async () => {
    const sandbox = site(
      {
        vendor: scripted("false"),
        app: scripted('vendor-tool > "$1/said"', { dependencies: ["vendor"] }),
      },
      {
        "vendor/bin/vendor-tool": '#!/bin/sh\necho "$VENDOR_MODE $CMAKE_PREFIX_PATH"',
        ".spack/packages.yaml":
          "packages:\n  vendor:\n    buildable: false\n    externals: [{spec: vendor@1.0, modules: [vendor/1.0]}]\n",
      },
    );
    const install = () =>
      sandbox.spawn("bash", [
        "-c",
        `. ${MODULES_INIT}; module use "$HOME/modules"; "$0" install app`,
        tspackPath,
      ]);
    sandbox.write({ "modules/other/1": "#%Module\n" });
    expect((await install()).stderr).toContain("Cannot load the module vendor/1.0");
    const root = sandbox.path("vendor");
    sandbox.write({
      "modules/vendor/1.0": `#%Module\nsetenv VENDOR_MODE {a b}\nprepend-path PATH ${root}/bin\n`,
    });
    expect((await install()).exitCode).toBe(0);
    expect(await installedText(sandbox, "app", "said")).toBe(`a b ${root}\n`);
  });

  test("follow the module when it moves, and keep their hash", async () => {
    const sandbox = site(
      { vendor: scripted("false"), app: scripted("true", { dependencies: ["vendor"] }) },
      {
        "east/bin/tool": "",
        "west/bin/tool": "",
        ".spack/packages.yaml":
          "packages: {vendor: {externals: [{spec: vendor@1.0, modules: [vendor/1.0]}]}}",
      },
    );
    const hashes = new Set<string>();
    for (const prefix of [sandbox.path("east"), sandbox.path("west")]) {
      sandbox.write({ "modules/vendor/1.0": `#%Module\nprepend-path PATH ${prefix}/bin\n` });
      const script = `. ${MODULES_INIT}; module use "$HOME/modules"; "$0" spec --json app; "$0" install vendor >&2`;
      const { stdout } = await sandbox.spawn("bash", ["-c", script, tspackPath]);
      const [app, vendor] = JSON.parse(stdout).spec.nodes;
      expect(vendor.external.path).toBe(prefix);
      hashes.add(app.hash);
    }
    expect(hashes.size).toBe(1);
  });
});

describe.runIf(hasTools("python3"))("a package that needs a licence", () => {
  test("links to the site's one licence file", async () => {
    const sandbox = site({
      paid: `from spack.package import *
class Paid(Package):
    has_code = False
    license_required = True
    license_files = ["etc/paid.lic"]
    license_vars = ["PAID_LICENSE"]
    version("1.0")
    def install(self, spec, prefix):
        touch(prefix.tool)
`,
    });
    const { stderr } = await sandbox.attempt(["install", "paid"]);
    const siteFile = `${sandbox.instance}/etc/spack/licenses/paid/paid.lic`;
    expect(stderr).toContain(`put it in ${siteFile}`);
    expect(realpathSync(`${await prefixOf(sandbox, "paid")}/etc/paid.lic`)).toBe(siteFile);
    expect(readFileSync(siteFile, "utf8")).toMatch(/^# .*PAID_LICENSE/m);
  });
});
