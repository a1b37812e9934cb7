import { appendFileSync, cpSync } from "node:fs";
import { basename, join } from "node:path";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { besideSpack, timeTool } from "../beside-spack.ts";
import { againstBareNode, median, timeOnce, timeTogether, type Row } from "../measure.ts";

const EDITS = 3;

export default async function recipeIndex(): Promise<Row[]> {
  if (!hasCheckout("SPACK_PACKAGES") || !hasCheckout("SPACK_PEER")) return [];
  const sandbox = new Sandbox();
  try {
    // A copy, so that a recipe can be edited and neither tool finds compiled Python.
    const builtin = sandbox.path("spack_repo/builtin");
    cpSync(join(process.env.SPACK_PACKAGES ?? "", "repos/spack_repo/builtin"), builtin, {
      recursive: true,
      filter: (path) => basename(path) !== "__pycache__",
    });
    sandbox.write({ ".spack/repos.yaml": `repos:\n  builtin: ${builtin}\n` });
    const query = { command: [tspackPath, "providers", "mpi"], env: sandbox.env };
    const cold = timeOnce(query);
    const warm = againstBareNode("`providers mpi`, checking every recipe for edits", query, 6);
    const prepare = () => appendFileSync(join(builtin, "packages/zlib/package.py"), "# edited\n");
    const [edited] = timeTogether([{ ...query, prepare }], EDITS);
    const spack = () =>
      timeTool((args) => spackIn(sandbox, args, { builtin }), ["providers", "mpi"]);
    const theirsCold = await spack();
    const theirsEdited: number[] = [];
    for (let round = 0; round < EDITS; round++) {
      prepare();
      theirsEdited.push(await spack());
    }
    return [
      besideSpack("Cold index of the public recipes", [cold, theirsCold]),
      besideSpack("Index after editing one recipe", [edited, median(theirsEdited)]),
      warm,
    ];
  } finally {
    sandbox.remove();
  }
}
