import { readdirSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeNode } from "../support/installed.ts";
import { onTerminal } from "../support/on-terminal.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox, tspackPath } from "../support/sandbox.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const ESCAPE = "\u001b[";
const sandbox = new Sandbox();

beforeAll(async () => {
  sandbox.write({
    ".spack/config.yaml": `config:
      extensions: [../spack-site-tools]
      aliases: {names: "find --format 'the {name}'", hi: greet --loud, find: list, nothing: ""}`,
    "spack-site-tools/site_tools/words.py": "GREETING = 'hello'",
    "spack-site-tools/site_tools/cmd/greet.py": `
import llnl.util.tty as tty
from spack.main import SpackCommand
from ..words import GREETING
description = "Greet each package"
def setup_parser(parser):
    parser.add_argument("--loud", action="store_true")
def greet(parser, args):
    text = GREETING + " " + SpackCommand("find")("--format", "{name}").strip()
    tty.msg(text.upper() if args.loud else text)
`,
    "spack-site-tools/site_tools/cmd/dig_deep.py":
      "import spack.solver.asp\nspack.solver.asp.Solver()",
    "spack-site-tools/site_tools/cmd/echo-args.sh": `#!/bin/sh
# description = "Print the arguments"
printf '[%s]' "$@" "$SPACK_ENV" "$("$TSPACK" arch -p)"; exit 3`,
    "spack-site-tools/site_tools/cmd/arch": "#!/bin/sh\necho replaced",
    "env/spack.yaml": "spack: {}",
  });
  await stock(sandbox, [makeNode("zlib")]);
});
afterAll(() => sandbox.remove());

describe.runIf(hasTools("script"))("on a terminal", () => {
  test.for([
    [[], {}, true],
    [[], { NO_COLOR: "1" }, false],
    [[], { TERM: "dumb" }, false],
    [["--color", "never"], {}, false],
    [["--color", "always"], { NO_COLOR: "1" }, true],
  ] as const)("colour with %j and %j", async ([flags, env, isColoured]) => {
    const { stdout } = await onTerminal(sandbox, [tspackPath, ...flags, "find"], { env });
    expect(stdout).toContain("zlib");
    expect(stdout.includes(ESCAPE)).toBe(isColoured);
  });

  test("a question takes no, the end of input and yes", async () => {
    const own = temporarySandbox();
    await stock(own, [makeNode("zlib")]);
    for (const [input, left] of [
      ["n\n", "zlib"],
      ["\u0004", "zlib"],
      ["Y\n", ""],
    ]) {
      const { stdout } = await onTerminal(own, [tspackPath, "uninstall", "zlib"], { input });
      expect(stdout).toContain("[y/N]");
      expect(await own.tspack("find", "--format", "{name}")).toBe(left);
    }
  });
});

test("a pipe gets colour only on request, and JSON never", async () => {
  expect(await sandbox.tspack("find")).not.toContain(ESCAPE);
  expect(await sandbox.tspack("--color", "always", "find")).toContain(ESCAPE);
  expect(await sandbox.tspack("--color=always", "diff", "--json", "zlib", "zlib")).not.toMatch(
    /001b|\[\d+m/,
  );
});

test.for([
  ["uninstall zlib", "Add -y"],
  ["config edit config", "Set EDITOR"],
])("without a terminal `%s` fails, though input stays open", async ([line, advice]) => {
  const script = `rm -f open; mkfifo open; "$0" ${line} <>open`;
  expect(await sandbox.spawn("sh", ["-c", script, tspackPath])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(advice),
  });
});

test.for(["help", "graph --html -i", "find --json"])(
  "a closed pipe is silent: %s",
  async (line) => {
    const running = sandbox.attempt(line.split(" "));
    running.stdout.destroy();
    expect(await running).toMatchObject({ exitCode: 0, stderr: "" });
  },
);

test("help lists what config adds, and works when config is broken", async () => {
  const help = await sandbox.tspack("help");
  expect(help).toMatch(/^Look around:\n {2}dependencies /m);
  expect(help).toMatch(
    /^Extensions:[^]*echo-args +Print the arguments\n +greet +Greet each package/m,
  );
  expect(help).not.toMatch(/^ {2}complete /m);
  expect(await sandbox.tspack("help", "names")).toContain("Usage: tspack find");
  sandbox.write({ "broken/config.yaml": "config: [" });
  expect(await sandbox.tspack("-C", "broken", "--help")).toContain("Look around:");
});

test("an alias keeps its quoting, and neither it nor an extension replaces a command", async () => {
  expect(await sandbox.tspack("names")).toBe("the zlib");
  expect(await sandbox.tspack("find", "--no-groups")).toBe("zlib@1.0");
  expect(await sandbox.tspack("arch", "-p")).toBe("linux");
  expect((await sandbox.attempt(["nothing"])).stderr).toMatch(
    /config.yaml:3: The alias "nothing" is empty/,
  );
  expect(await sandbox.attempt(["grete"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("greet"),
  });
});

test("an executable extension gets its arguments and the environment, and gives its status", async () => {
  expect(await sandbox.attempt(["-e", "env", "echo-args", "a b", "--help", "$x"])).toMatchObject({
    exitCode: 3,
    stdout: `[a b][--help][$x][${sandbox.path("env")}][linux]`,
  });
  const { stderr } = await sandbox.attempt(["-c", "config:extensions:[/absent]", "commands"]);
  expect(stderr).toContain("Skipping an extension: there is no folder /absent/absent/cmd.");
});

test.runIf(hasTools("python3"))(
  "a Spack extension runs, unless it needs Spack's internals",
  async () => {
    expect(await sandbox.tspack("hi")).toBe("==> HELLO ZLIB");
    expect(await sandbox.tspack("help", "greet")).toContain("usage: tspack greet [-h] [--loud]");
    const { exitCode, stderr } = await sandbox.attempt(["dig-deep"]);
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/^==> Error: tspack does not provide spack.solver/);
    expect(readdirSync(sandbox.path("spack-site-tools/site_tools"))).not.toContain("__pycache__");
  },
);
