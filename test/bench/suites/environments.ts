import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { EMPTY_LOCKFILE, lockfileText } from "../../../src/environment/lockfile.ts";
import type { ConcreteSpec } from "../../../src/spec/concrete-spec.ts";
import { Store } from "../../../src/store/store.ts";
import { makeNode } from "../../support/installed.ts";
import { fillStore, largeGraph } from "../../support/large-store.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { againstBareNode, timeTogether, type Row, type Timed } from "../measure.ts";

const FILES = 100_000;

/** Runs `work` with an installed environment `e` of `nodes`, whose roots are those that nothing needs. */
async function withEnvironment<Result>(
  nodes: ConcreteSpec[],
  view: string,
  work: (command: (words: string) => Timed, sandbox: Sandbox) => Result,
): Promise<Result> {
  const sandbox = new Sandbox();
  try {
    await fillStore(`${sandbox.instance}/opt/spack`, nodes, 500);
    const needed = new Set(nodes.flatMap(({ edges }) => edges.map(({ spec }) => spec)));
    const roots = nodes
      .filter((node) => !needed.has(node))
      .map((node) => ({ request: node.name, group: "default", node }));
    sandbox.write({
      "e/spack.yaml": `spack:\n  specs: [${roots.map(({ request }) => request)}]\n  view: ${view}\n`,
      "e/spack.lock": lockfileText({ ...EMPTY_LOCKFILE, roots }),
    });
    return work(
      (words) => ({
        command: [tspackPath, ...words.split(" ")],
        env: sandbox.env,
        cwd: sandbox.root,
      }),
      sandbox,
    );
  } finally {
    sandbox.remove();
  }
}

function withoutView(sandbox: Sandbox): () => void {
  return () => rmSync(sandbox.path("e/.spack-env"), { recursive: true, force: true });
}

function everyday(): Promise<Row[]> {
  return withEnvironment(largeGraph(500), "true", (command) => [
    againstBareNode(
      "`env view regenerate`, unchanged, 500 packages",
      command("-e e env view regenerate"),
      4,
    ),
    againstBareNode("`install`, nothing to do, 500 packages", command("-e e install"), 4),
    againstBareNode(
      "The same, with modules",
      command("-e e -c modules:default:enable:[tcl] install"),
      4,
    ),
    againstBareNode("`env activate --sh`, 500 packages", command("env activate --sh e"), 2.5),
  ]);
}

/** With a link for every file, as `cp -rs` makes. */
function newView(): Promise<Row> {
  const nodes = Array.from({ length: 100 }, (_, index) => makeNode(`part${index}`));
  return withEnvironment(
    nodes,
    "{default: {root: .spack-env/view, link_dirs: false}}",
    (command, sandbox) => {
      const store = new Store({ root: `${sandbox.instance}/opt/spack` });
      for (const node of nodes) {
        for (let file = 0; file < FILES / nodes.length; file++) {
          const folder = `${store.prefixOf(node)}/share/${node.name}/${Math.floor(file / 50)}`;
          if (file % 50 === 0) mkdirSync(folder, { recursive: true });
          writeFileSync(`${folder}/file${file}`, "");
        }
      }
      const copy = sandbox.path("copy");
      const [plain, ours] = timeTogether(
        [
          {
            command: ["cp", "-rs", store.root, copy],
            prepare: () => rmSync(copy, { recursive: true, force: true }),
          },
          { ...command("-e e env view regenerate"), prepare: withoutView(sandbox) },
        ],
        3,
      );
      const ratio = ours / plain;
      return {
        name: "A new view of 100,000 files",
        measured: `${ratio.toFixed(2)}× cp -rs (${ours.toFixed(0)} ms)`,
        target: "≤ 1.5×",
        met: ratio <= 1.5,
      };
    },
  );
}

/** The time and peak memory of an `install` that has only the view to make. */
function cost(count: number): Promise<{ time: number; memory: number }> {
  return withEnvironment(largeGraph(count), "true", (command, sandbox) => {
    const install = { ...command("-e e install"), prepare: withoutView(sandbox) };
    const [time] = timeTogether([install], 3);
    sandbox.write({
      "peak.cjs": 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));',
    });
    install.prepare();
    const { stderr } = spawnSync(process.execPath, ["-r", "./peak.cjs", ...install.command], {
      ...install,
      encoding: "utf8",
    });
    return { time, memory: Number(stderr) };
  });
}

async function growth(): Promise<Row[]> {
  const [small, large] = [await cost(1000), await cost(5000)];
  return (["time", "memory"] as const).map((kind) => {
    const ratio = large[kind] / small[kind];
    return {
      name: `\`install\` with a new view, ${kind}, 5,000 nodes`,
      measured: `${ratio.toFixed(2)}× that of 1,000`,
      target: "≤ 5.5×",
      met: ratio <= 5.5,
    };
  });
}

export default async function environments(): Promise<Row[]> {
  return [...(await everyday()), await newView(), ...(await growth())];
}
