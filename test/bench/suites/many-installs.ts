import { rmSync } from "node:fs";
import { addRecipes, SITE_FILES } from "../../e2e/install/site.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { timeTogether, type Row, type Timed } from "../measure.ts";

const [FEW, MANY] = [250, 1000];
const STACK_SIZE = 25;
const LIMIT = 1.5;

/** Stacks of packages that install nothing, each linked to the three before it. */
function recipeOf(index: number): string {
  const count = Math.min(3, index % STACK_SIZE);
  const dependencies = Array.from({ length: count }, (_, back) => `noop${index - 1 - back}`);
  return `import { genericPackage } from "tspack/recipe";
export default genericPackage({
  hasCode: false,
  versions: [{ version: "1.0" }],
  dependencies: ${JSON.stringify(dependencies)},
  install() {},
});`;
}

function installOf(sandbox: Sandbox, count: number): Timed {
  const tops = Array.from({ length: count / STACK_SIZE }, (_, at) => (at + 1) * STACK_SIZE - 1);
  return {
    command: [tspackPath, "install", ...tops.map((index) => `noop${index}`)],
    env: sandbox.env,
    prepare: () => rmSync(`${sandbox.instance}/opt`, { recursive: true, force: true }),
  };
}

export default async function manyInstalls(): Promise<Row[]> {
  const sandbox = new Sandbox();
  try {
    sandbox.write(SITE_FILES);
    for (let index = 0; index < MANY; index++)
      addRecipes(sandbox, { [`noop${index}`]: recipeOf(index) });
    const [few, many] = timeTogether([installOf(sandbox, FEW), installOf(sandbox, MANY)], 3);
    const growth = many / MANY / (few / FEW);
    return [
      {
        name: `Installing 1,000 no-op packages: time for each, against installing ${FEW}`,
        measured: `${growth.toFixed(2)}× (${(many / MANY).toFixed(1)} ms against ${(few / FEW).toFixed(1)} ms)`,
        target: `≤ ${LIMIT}× (linear is 1×, quadratic ${MANY / FEW}×)`,
        met: growth <= LIMIT,
      },
    ];
  } finally {
    sandbox.remove();
  }
}
