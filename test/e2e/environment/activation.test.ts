import { cpSync, rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { EMPTY_LOCKFILE, lockfileText } from "../../../src/environment/lockfile.ts";
import { quote } from "../../../src/shell/quote.ts";
import { packageRoot } from "../../../src/system/package-root.ts";
import { externalAt, makeNode } from "../../support/installed.ts";
import { hasTools } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { parseEnvironment, REAL_SHELLS } from "../../support/shells.ts";
import { stock } from "../../support/stocked-sandbox.ts";

const AWKWARD = `two  words 'single' "double" $HOME \`id\` !! \\ * ~ ;`;
const FOLDER = "my $(touch ran) env";
const sandbox = new Sandbox();
const view = sandbox.path(FOLDER, ".spack-env/view");
const PATH = [
  sandbox.path("my tools/bin"),
  sandbox.env.PATH,
  sandbox.path("site/bin"),
  `${view}/bin`,
].join(":");
const external = makeNode("site", {}, externalAt(sandbox.path("site")));
const lib = makeNode("lib");
const app = makeNode("app", { l: [lib], r: [external] });

beforeAll(async () => {
  const manifest = {
    specs: ["app"],
    env_vars: {
      set: { NOTE: AWKWARD, LANG: "C" },
      prepend_path: { PATH: sandbox.path("my tools/bin") },
    },
    view: { default: { root: ".spack-env/view" }, top: { root: "top", link: "roots" } },
  };
  sandbox.write({
    "site/bin/site": "",
    [`${FOLDER}/spack.yaml`]: JSON.stringify({ spack: manifest }),
    [`${FOLDER}/spack.lock`]: lockfileText({
      ...EMPTY_LOCKFILE,
      roots: [{ request: "app", group: "default", node: app }],
    }),
  });
  const prefix = `${sandbox.instance}/opt/spack/linux-x86_64/app-1.0-${app.hash}`;
  await stock(sandbox, [app], { "app run": (env) => env.set("APP_DATA", `${prefix}/share`) });
  await sandbox.tspack("-e", FOLDER, "env", "view", "regenerate");
});
afterAll(() => sandbox.remove());

describe.each(REAL_SHELLS.filter(({ program }) => hasTools(program)))(
  "$program",
  ({ program, flags, syntax }) => {
    const setUp = `${syntax === "sh" ? "." : "source"} ${packageRoot}/share/spack/setup-env.${syntax}`;
    const folder = quote(FOLDER, syntax);
    const snapshot = "env -0; printf '\\1'";
    const set = (name: string, value: string) =>
      ({
        sh: `export ${name}=${value}`,
        csh: `setenv ${name} ${value}`,
        fish: `set -gx ${name} ${value}`,
      })[syntax];

    async function script(lines: string[]): Promise<string> {
      sandbox.write({ [`script.${program}`]: `${[setUp, ...lines].join("\n")}\n` });
      const { stdout, stderr } = await sandbox.spawn(program, [...flags, `script.${program}`], {
        env: { PATH },
      });
      expect(stderr).toBe("");
      return stdout;
    }

    test("activation brings any value, and deactivation leaves the user's own PATH entries", async () => {
      const output = await script([
        snapshot,
        `spacktivate ${folder}`,
        snapshot,
        "despacktivate",
        snapshot,
      ]);
      const [before, active, after] = output.split("\u0001").map(parseEnvironment);
      expect(active).toMatchObject({
        SPACK_ENV: sandbox.path(FOLDER),
        NOTE: AWKWARD,
        LANG: "C",
        APP_DATA: `${view}/share`,
      });
      expect(active.PATH.split(":")[0]).toBe(`${view}/bin`);
      expect(after).toEqual(before);
    });

    test("the user's changes outlast an environment whose folder is gone", async () => {
      cpSync(sandbox.path(FOLDER, "spack.yaml"), sandbox.path(program, "spack.yaml"));
      const output = await script([
        `spack env activate ./${program}`,
        set("PATH", '/mine:"$PATH"'),
        set("NOTE", "mine"),
        `rm -r ${program}`,
        "spack env deactivate",
        snapshot,
      ]);
      const after = parseEnvironment(output);
      expect(after).toMatchObject({
        PATH: `/mine:${packageRoot}/share/spack/bin:${packageRoot}/bin:${PATH}`,
        NOTE: "mine",
        LANG: "C.UTF-8",
      });
      expect(after).not.toHaveProperty("SPACK_ENV");
    });

    test("the prompt shows the name as mere text, once", async () => {
      const [prepare, show] = {
        sh: ["PS1='my > '", 'echo "$PS1"'],
        csh: ["set prompt = 'my > '", 'echo "$prompt"'],
        fish: ["function fish_prompt; printf 'my > '; end", "echo (fish_prompt)"],
      }[syntax];
      const activate = `spack env activate -p ${folder}`;
      const output = await script([prepare, activate, activate, show, "despacktivate", show]);
      expect(output).toBe("[my___touch_ran__env] my > \nmy > ");
    });
  },
);

const activate = (...args: string[]) => sandbox.tspack("env", "activate", "--sh", ...args);

test("a view can be chosen or left out", async () => {
  const top = await activate("-v", "top", FOLDER);
  expect(top).toContain("/top/bin");
  expect(top).not.toContain(`lib-1.0-${lib.hash}`);
  expect(await activate("-V", FOLDER)).not.toMatch(/SPACK_ENV_VIEW|APP_DATA/);
  expect(
    (await sandbox.attempt(["env", "activate", "--sh", "-v", "tpo", FOLDER])).stderr,
  ).toContain("Did you mean top?");
});

test("--create makes an environment only if there is none", async () => {
  expect(await activate("--create", "made")).toMatch(/SPACK_ENV=\S*\/made;/);
  expect(await activate("--create", FOLDER)).toContain("APP_DATA");
});

test("activation writes nothing, and does the same before the view exists", async () => {
  for (const file of ["spack.yaml", "spack.lock"])
    cpSync(sandbox.path(FOLDER, file), sandbox.path("copy", file));
  const before = await activate("copy");
  expect((await sandbox.spawn("ls", ["-A", "copy"])).stdout).toBe("spack.lock\nspack.yaml");
  await sandbox.tspack("-e", "copy", "env", "view", "regenerate");
  rmSync(sandbox.path("copy/spack.lock"));
  expect(await activate("copy")).toBe(before);
});
