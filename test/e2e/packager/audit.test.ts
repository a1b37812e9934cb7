import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { describe, expect, it } from "vitest";
import type { Finding } from "../../../src/packaging/audit/finding.ts";
import { listenLocally } from "../../support/http-server.ts";
import { recipeText } from "../../support/recipes.ts";
import { hasTools } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { addRecipes, site } from "../install/site.ts";
import { pythonRecipe } from "./upstream.ts";

/** Each finding as "line severity message hint". */
async function audit(sandbox: Sandbox, ...args: string[]): Promise<string[]> {
  const { stdout } = await sandbox.attempt(["audit", ...args, "--json"]);
  return (JSON.parse(stdout) as Finding[])
    .sort((a, b) => (a.source?.line ?? 0) - (b.source?.line ?? 0))
    .map(
      ({ source, severity, message, hint = "" }) =>
        `${source?.line} ${severity} ${message} ${hint}`,
    );
}
const matching = (...patterns: RegExp[]) =>
  patterns.map((pattern) => expect.stringMatching(pattern));

const library =
  recipeText(`description: "A library", versions: [{ version: "1.0" }], provides: ["api@1"],
  variants: { shared: { default: true }, std: { default: "11", values: ["11", "17"] } }`);

describe.runIf(hasTools("python3"))("audit", () => {
  it("passes what comes with tspack", async () => {
    expect(await temporarySandbox().tspack("audit", "--strict")).toMatch(
      /^([A-Z-]+: passed\n?){6}$/,
    );
  });

  it("expects no version of a recipe that has few of them on this platform", async () => {
    const hiding = (name: string, platform: string) =>
      pythonRecipe(
        name,
        `    has_code = False\n    version("1")\n    skip_version_audit = ["platform=${platform}"]`,
      );
    const sandbox = site({
      here: hiding("Here", process.platform),
      there: hiding("There", "windows"),
      app: recipeText(
        `description: "A", versions: [{ version: "1" }], dependencies: ["here@2", "there@2"]`,
      ),
    });
    expect(await audit(sandbox, "packages", "app")).toEqual(matching(/No version of there/));
  });

  it("finds the mistakes in recipes, each at its line", async () => {
    const sandbox = site({
      library,
      app: pythonRecipe(
        "App",
        `    url = "http://127.0.0.1:1/app-1.0.tgz"
    version("1.0")
    version("0.9", md5="${"0".repeat(32)}")
    variant("mpi", default=False, when="@1.0")
    depends_on("libary")
    depends_on("library@2:")
    depends_on("library+sharde")
    depends_on("library std=20")
    depends_on("api@2:")
    depends_on("library", when="+mip")
    depends_on("library", when="@3:")
    depends_on("library", when="@0.9+mpi")
    conflicts("^library~static")
    resource(name="data", url="http://127.0.0.1:1/data.tgz")`,
      ),
      typed: recipeText(
        `description: "A", url: "http://127.0.0.1:1/a.tgz",\nversions: [{ version: "1" }],\ndependencies: ["nothing"]`,
        "cmake",
      ),
      broken: recipeText("nonsense: 1"),
      dated: recipeText(
        `description: "A", versions: [{ version: "1" }], dependencies: [{ spec: "library", when: "@2:" }]`,
      ),
    });
    expect(await audit(sandbox, "packages", "app")).toEqual(
      matching(
        /^6 error Version 1.0 has no checksum/,
        /^7 warning .*md5/,
        /^9 error .*no package "libary". Did you mean library/,
        /^10 error .*No version of library is in @2:/,
        /^11 error .*no variant "sharde". Did you mean shared/,
        /^12 error .*cannot have std=20. The values are: 11, 17/,
        /^13 error .*Nothing provides api@2:/,
        /^14 error .*no variant "mip"/,
        /^15 warning .*never holds: no version of app/,
        /^16 warning .*never holds: the variant mpi exists only for "@1.0"/,
        /^17 error .*no variant "static"/,
        /^18 error The resource data has no sha256/,
      ),
    );
    expect(await audit(sandbox, "packages", "typed", "broken")).toEqual(
      matching(/^3 error .*nonsense/, /^4 error .*no checksum/, /^5 error .*"nothing"/),
    );
    expect(await sandbox.tspack("audit", "packages", "dated")).toContain(
      "PKG-DIRECTIVES: passed, with 1 warning",
    );
    expect(await sandbox.attempt(["audit", "packages", "--strict", "dated"])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("1 issue found"),
    });
  });

  it("finds the mistakes in config", async () => {
    const sandbox = site(
      { library },
      {
        "repo/packages/empty/notes": "",
        ".spack/packages.yaml": `packages:
  libary: {version: ["1.0"]}
  all:
    providers: {api: [gmake]}
  library:
    variants: +static
    require: ["std=20"]
    externals:
    - {spec: library@1, prefix: /usr}
    - {spec: library@1, prefix: /absent}
    - {spec: gmake@4, prefix: /usr}
  gmake:
    externals:
    - {spec: gmake@4, prefix: /usr, extra_attributes: {compilers: {c: /absent/cc}}}
`,
      },
    );
    expect(await audit(sandbox, "configs")).toEqual(
      matching(
        /holds no package.ts/,
        /^2 error .*Did you mean library/,
        /^4 error gmake does not provide api/,
        /^6 error .*"static"/,
        /^7 error .*std=20/,
        /^10 error .*listed twice/,
        /^10 warning .*\/absent/,
        /^11 error .*listed under library/,
        /^14 error The compiler \/absent\/cc/,
      ),
    );
    sandbox.write({ ".spack/modules.yaml": "modules:\n  default:\n    enable: 3: 4\n" });
    expect(await audit(sandbox, "configs")).toEqual(matching(/^3 error .*YAML/));
    expect((await sandbox.attempt(["audit"])).stdout).not.toContain("passed");
  });

  it("runs detection tests", async () => {
    const test = (version: string) =>
      `- layout:\n  - {executables: [bin/kit], script: echo kit 1.5}\n  results:\n  - spec: kit@${version}\n`;
    const sandbox = site(
      {
        kit: recipeText(
          `detection: { executables: [/^kit$/], version: tspack.versionFromOutput(/kit (\\S+)/) }`,
        ),
      },
      { "repo/packages/kit/detection_test.yaml": `paths:\n${test("1.5")}${test("2")}` },
    );
    expect(await sandbox.tspack("audit", "externals", "--list")).toBe("site.kit");
    expect(await audit(sandbox, "externals")).toEqual(
      matching(/^6 error "kit@2" is not detected/, /^6 error .*1.5" is detected, but not expected/),
    );
  });

  it.runIf(hasTools("openssl"))("says where https would work", async () => {
    const sandbox = site({});
    const [key, cert] = [sandbox.path("key"), sandbox.path("cert")];
    const request =
      "req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], {
      stdio: "ignore",
    });
    const server = createServer(
      { key: readFileSync(key), cert: readFileSync(cert) },
      ({ url }, response) => response.writeHead(url === "/a" ? 200 : 404).end(),
    );
    const port = await listenLocally(server);
    addRecipes(
      sandbox,
      Object.fromEntries(
        ["a", "b"].map((name) => [
          name,
          recipeText(`homepage: "http://127.0.0.1:${port}/${name}"`),
        ]),
      ),
    );
    sandbox.write({ ".spack/config.yaml": `config: {ssl_certs: ${cert}}` });
    expect(await audit(sandbox, "packages-https", "a", "b")).toEqual(matching(/\/a uses http/));
  });
});

it("queries about recipes answer in JSON", async () => {
  const sandbox = site({ library });
  const ask = async (...args: string[]) => JSON.parse(await sandbox.tspack(...args, "--json"));
  expect(await ask("providers", "api")).toEqual({ api: ["library"] });
  expect(await ask("list", "library")).toMatchObject([{ name: "library", versions: ["1.0"] }]);
  expect(await ask("test", "results")).toEqual([]);
  expect(await ask("url", "parse", "http://me:secret@127.0.0.1/a-1.2.tgz")).toEqual({
    url: "http://127.0.0.1/a-1.2.tgz",
    name: "a",
    version: "1.2",
    template: "http://127.0.0.1/a-{version}.tgz",
  });
});
