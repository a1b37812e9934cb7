import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { quote } from "../../src/shell/quote.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { makeNode } from "../support/installed.ts";
import { onTerminal } from "../support/on-terminal.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import { addRepository } from "../support/site-repository.ts";
import { stock } from "../support/stocked-sandbox.ts";

const sandbox = new Sandbox();
const installed = makeNode("quarry@0.5");

beforeAll(async () => {
  addRepository(sandbox, {
    quartz: `versions: [{ version: "2.7" }, { version: "1.4" }], variants: {
      fortran: { default: false, description: "With\\nFortran: $(touch ran)" },
      shared: { default: true },
      interface: { default: "old", values: ["old", "new", "$(touch ran)"] } }`,
  });
  sandbox.write({
    "instance/var/spack/environments/project/spack.yaml": "spack: {}",
    "notes/lockfile.json": "",
  });
  await stock(sandbox, [installed]);
});
afterAll(() => sandbox.remove());

/** What is typed, and what the line is after Tab and a letter. */
const CASES = [
  ["tspack dependenc", "tspack dependencies X"],
  ["spack env crea", "spack env create X"],
  ["tspack install --keep-st", "tspack install --keep-stage X"],
  ["tspack install quar", "tspack install quartz X"],
  ["tspack load quar", "tspack load quarry X"],
  ["tspack spec quartz@2", "tspack spec quartz@2.7 X"],
  ["tspack spec quartz~shared+f", "tspack spec quartz~shared+fortran X"],
  ["tspack spec zlib ^quartz interf", "tspack spec zlib ^quartz interface=X"],
  ["tspack spec quartz interface=n", "tspack spec quartz interface=new X"],
  ["tspack --color=al", "tspack --color=always X"],
  ["tspack config add config:build_j", "tspack config add config:build_jobs:X"],
  ["tspack env create new notes/lo", "tspack env create new notes/lockfile.json X"],
  ["spacktivate pro", "spacktivate project X"],
];
const setupFile = (kind: string) => quote(join(packageRoot, `share/spack/setup-env.${kind}`));

describe.runIf(hasTools("script", "bash", "zsh"))("pressing Tab", () => {
  const setup = `. ${setupFile("sh")}`;
  const compinit = "autoload -Uz compinit; compinit -uD";
  test.for([
    { title: "bash", shell: ["bash", "--norc", "-i"], start: setup, cases: CASES },
    {
      title: "zsh",
      shell: ["zsh", "-fi"],
      start: `bindkey -e; ${compinit}; ${setup}`,
      cases: CASES,
    },
    {
      title: "zsh, with compinit last",
      shell: ["zsh", "-fi"],
      start: `bindkey -e; ${setup}; ${compinit}`,
      cases: CASES.slice(0, 1),
    },
  ])("in $title", async ({ title, shell, start, cases }) => {
    const log = sandbox.path(`${title.replace(/\W/g, "")}.log`);
    // Ctrl-A goes to the start of the line, which is then printed instead of run.
    const typed = cases.map(([line]) => `${line}\tX >>${log}\u0001echo \n`);
    const { stdout } = await onTerminal(sandbox, shell, {
      input: `${start}\n${typed.join("")}exit\n`,
    });
    expect(readFileSync(log, "utf8").trim().split("\n"), stdout).toEqual(
      cases.map(([, line]) => line),
    );
  });
});

test.runIf(hasTools("fish"))("fish offers the same, with descriptions", async () => {
  const asks = CASES.map(([line]) => `complete --do-complete ${quote(line, "fish")}`);
  const script = [`source ${setupFile("fish")}`, ...asks].join("\n");
  const { stdout, stderr } = await sandbox.spawn("fish", ["--no-config", "-c", script]);
  expect(stderr).toBe("");
  expect(stdout.split("\n").map((line) => line.split("\t")[0])).toEqual(
    CASES.map(([, line]) => line.replace(/ ?X$/, "").split(" ").at(-1)),
  );
  expect(stdout).toContain("+fortran\tWith Fortran: $(touch ran)\n");
  expect(existsSync(sandbox.path("ran"))).toBe(false);
});

test.for([
  ["tspack spec quartz +", ["+fortran", "+shared"]],
  ["tspack spec quartz interface=old,", ["interface=old,old", "interface=old,new"]],
  ["tspack spec quartz@1.4 cflags=-g ~s", ["~shared"]],
  ["tspack spec zlib %c=gc", ["%c=gcc", "%c=gcc-runtime"]],
  ["tspack uninstall quarry@", ["quarry@0.5"]],
  ["tspack dependents -i quar", ["quarry"]],
  ["tspack find /", [`/${installed.hash.slice(0, 7)}`]],
  ["A=b tspack -e ", ["project"]],
  ["tspack -e project find ", []],
  ["tspack rm --al", ["--all"]],
  ["tspack help env vi", ["view"]],
  ["tspack env view re", ["regenerate"]],
  ["tspack repo remove te", ["tests"]],
  ["tspack graph --deptype link,r", ["link,run"]],
  ["tspack compl", []],
  ["tspack run quartz -- ", [":files"]],
] as const)("after %j", async ([line, expected]) => {
  const output = await sandbox.tspack("complete", "--", line);
  expect(output.match(/^[^\t\n]+/gm) ?? []).toEqual(expected);
});
