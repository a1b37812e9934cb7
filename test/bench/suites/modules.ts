import { rmSync } from "node:fs";
import { largeGraph } from "../../support/large-store.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { besideSpack, timeTools } from "../beside-spack.ts";
import { againstBareNode, timeTogether, type Row, type Timed } from "../measure.ts";
import { stockStore } from "../stocked-store.ts";

const SYSTEMS = ["tcl", "lmod"];
const SETTINGS = "{roots: {tcl: ~/tree, lmod: ~/tree}, lmod: {core_compilers: [gcc]}}";

/** A store in which every package has a recipe of its own. */
async function storeOf(count: number) {
  const sandbox = new Sandbox();
  const tools = await stockStore(sandbox, largeGraph(count));
  sandbox.write({ ".spack/modules.yaml": `modules: {default: ${SETTINGS}}` });
  const prepare = () => rmSync(sandbox.path("tree"), { recursive: true, force: true });
  const words = (system: string) => ["module", system, "refresh", "-y"];
  /** Writes the whole tree from nothing. */
  const refresh = (system: string): Timed => ({
    command: [tspackPath, ...words(system)],
    env: sandbox.env,
    prepare,
  });
  const spack = async (args: string[]) => {
    const result = await tools[1](args);
    if (result.stderr.includes("could not be written")) throw new Error(result.stderr);
    return result;
  };
  const timeBoth = (system: string) =>
    timeTools([tools[0], spack], words(system), { prepare, rounds: 1 });
  return { sandbox, refresh, timeBoth };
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
    for (const system of SYSTEMS) {
      const name = `\`module ${system} refresh\`, 1,000 installed`;
      rows.push(besideSpack(name, await small.timeBoth(system), 10));
    }
    return rows;
  } finally {
    small.sandbox.remove();
    large.sandbox.remove();
  }
}
