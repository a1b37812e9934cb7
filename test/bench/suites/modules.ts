import { rmSync } from "node:fs";
import { fillStore, largeGraph } from "../../support/large-store.ts";
import { spackIn } from "../../support/peer.ts";
import { pythonRepository } from "../../support/python-recipes.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { againstBareNode, timeTogether, type Row, type Timed } from "../measure.ts";

const SYSTEMS = ["tcl", "lmod"];
const SETTINGS = "{roots: {tcl: ~/tree, lmod: ~/tree}, lmod: {core_compilers: [gcc]}}";

/** A store in which every package has a recipe of its own. */
async function storeOf(count: number) {
  const sandbox = new Sandbox();
  const nodes = largeGraph(count);
  const bodies = nodes.map(({ name }) => [
    name,
    name === "gcc" ? '    tags = ["compiler"]\n    provides("c")' : "",
  ]);
  const repos = { tests: sandbox.path("recipes/spack_repo/tests") };
  sandbox.write({
    ...pythonRepository("recipes", Object.fromEntries(bodies)),
    ".spack/repos.yaml": `repos: ${JSON.stringify(repos)}`,
    ".spack/modules.yaml": `modules: {default: ${SETTINGS}}`,
  });
  await fillStore(`${sandbox.instance}/opt/spack`, nodes, 500);
  const prepare = () => rmSync(sandbox.path("tree"), { recursive: true, force: true });
  const words = (system: string) => ["module", system, "refresh", "-y"];
  /** Writes the whole tree from nothing. */
  const refresh = (system: string): Timed => ({
    command: [tspackPath, ...words(system)],
    env: sandbox.env,
    prepare,
  });
  async function timeSpack(system: string): Promise<number> {
    prepare();
    const start = performance.now();
    const { exitCode, stderr } = await spackIn(sandbox, words(system), repos);
    if (exitCode !== 0 || stderr.includes("could not be written")) throw new Error(stderr);
    return performance.now() - start;
  }
  return { sandbox, refresh, timeSpack };
}

export default async function modules(): Promise<Row[]> {
  const [small, large] = [await storeOf(1000), await storeOf(10_000)];
  try {
    const rows = SYSTEMS.map((system) =>
      againstBareNode(
        `\`module ${system} refresh\`, 1,000 installed`,
        small.refresh(system),
        15,
        7,
      ),
    );
    const [few, many] = timeTogether([small.refresh("tcl"), large.refresh("tcl")], 3);
    rows.push({
      name: "`module tcl refresh`, 10,000 installed",
      measured: `${(many / few).toFixed(1)}× the time for 1,000 (${many.toFixed(0)} ms)`,
      target: "≤ 10×",
      met: many / few <= 10,
    });
    if (!hasCheckout("SPACK_PEER")) return rows;
    // The first run compiles the recipes and fills Spack's caches.
    await small.timeSpack("tcl");
    for (const system of SYSTEMS) {
      const theirs = await small.timeSpack(system);
      const [ours] = timeTogether([small.refresh(system)], 3);
      rows.push({
        name: `\`module ${system} refresh\`, 1,000 installed, beside Spack`,
        measured: `${(theirs / ours).toFixed(0)}× faster (Spack: ${(theirs / 1000).toFixed(1)} s)`,
        target: "≥ 10×",
        met: theirs / ours >= 10,
      });
    }
    return rows;
  } finally {
    small.sandbox.remove();
    large.sandbox.remove();
  }
}
