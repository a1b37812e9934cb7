/* Looks for the worst ratio: each command and API function once, on a small and a large input. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { EMPTY_LOCKFILE, lockfileText } from "../../../src/environment/lockfile.ts";
import { splitShellWords } from "../../../src/shell/split-words.ts";
import { writeFileAtomic } from "../../../src/system/atomic-file.ts";
import { packageRoot } from "../../../src/system/package-root.ts";
import { largeGraph } from "../../support/large-store.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { API_SCRIPT, COMMAND_SCRIPT } from "../command-script.ts";
import { bareNode, median, timeOnce, timeTogether, type Row } from "../measure.ts";
import { stockStore } from "../stocked-store.ts";

type Times = (readonly [line: string, milliseconds: number])[];

const [SMALL, LARGE] = [28, 2000];
const SCRIPT_VARIABLES = {
  EDITOR: "true",
  EXAMPLES: join(packageRoot, "repos/examples/packages"),
};

async function stock(sandbox: Sandbox, installed: number): Promise<void> {
  const nodes = largeGraph(installed);
  await stockStore(
    sandbox,
    nodes.filter(({ external }) => !external),
    nodes,
  );
  const needed = new Set(nodes.flatMap(({ edges }) => edges.map(({ spec }) => spec)));
  const roots = nodes
    .filter((node) => !needed.has(node))
    .map((node) => ({ request: node.name, group: "default", node }));
  sandbox.write({
    ".spack/mirrors.yaml": "mirrors:: {}",
    ".spack/modules.yaml": "modules: {default: {lmod: {core_compilers: [gcc]}}}",
    "e/spack.yaml": `spack:\n  specs: [${roots.map(({ request }) => request)}]\n  view: false\n`,
    "e/spack.lock": lockfileText({ ...EMPTY_LOCKFILE, roots }),
  });
  if (installed === LARGE && hasCheckout("SPACK_PACKAGES")) {
    const builtin = join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin");
    await sandbox.tspack("config", "add", `repos:builtin:${builtin}`);
  }
  await sandbox.tspack("list");
}

function timeApi(sandbox: Sandbox): Times {
  const program = `const { openTspack } = await import(${JSON.stringify(join(packageRoot, "dist/index.js"))});
    const tspack = await openTspack(), times = [];
    for (const call of ${JSON.stringify(API_SCRIPT)}) {
      const start = performance.now();
      await eval("tspack." + call);
      times.push(["API " + call, performance.now() - start]);
    }
    console.log(JSON.stringify(times));`;
  const options = { env: sandbox.env, cwd: sandbox.root, encoding: "utf8" } as const;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], options),
  );
}

async function timeAll(installed: number): Promise<Times> {
  const sandbox = new Sandbox();
  try {
    await stock(sandbox, installed);
    const options = { env: { ...sandbox.env, ...SCRIPT_VARIABLES }, cwd: sandbox.root };
    const times = COMMAND_SCRIPT.flatMap((line): Times => {
      if (line.startsWith("$ ")) {
        execFileSync("sh", ["-ec", line.slice(2)], options);
        return [];
      }
      const words = splitShellWords(line.replace("$HOME", sandbox.root));
      return [[line, timeOnce({ command: [tspackPath, ...words], ...options })]];
    });
    return [...times, ...timeApi(sandbox)];
  } finally {
    sandbox.remove();
  }
}

function row(input: string, times: Times, bare: number): Row {
  const ratio = (milliseconds: number) => `${(milliseconds / bare).toFixed(1)}×`;
  const slowest = [...times].sort((a, b) => b[1] - a[1]).slice(0, 3);
  const middle = median(times.map(([, milliseconds]) => milliseconds));
  return {
    name: `${times.length} commands and API calls, ${input}`,
    measured: `Median ${ratio(middle)} node -e 0. Slowest: ${slowest.map(([line, time]) => `\`${line}\` ${ratio(time)}`).join(", ")}`,
    target: "Median ≤ 6×",
    met: middle / bare <= 6,
  };
}

export default async function everyCommand(): Promise<Row[]> {
  // The first pass leaves V8's compiled code for each command.
  await timeAll(SMALL);
  const [small, large] = [await timeAll(SMALL), await timeAll(LARGE)];
  const [bare] = timeTogether([bareNode]);
  const lines = small.map(([line, time], at) =>
    [line, time.toFixed(0), large[at][1].toFixed(0)].join("\t"),
  );
  writeFileAtomic(join(packageRoot, "dist/bench/every-command.tsv"), `${lines.join("\n")}\n`);
  return [
    row(`${SMALL} installed`, small, bare),
    row(`${LARGE} installed and the public recipes`, large, bare),
  ];
}
