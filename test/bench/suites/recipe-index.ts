import { appendFileSync, cpSync } from "node:fs";
import { basename, join } from "node:path";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { besideSpack, duration, timeTool } from "../beside-spack.ts";
import { againstBareNode, timeOnce, timeTogether, type Row } from "../measure.ts";

async function againstSpack(sandbox: Sandbox, builtin: string, ours: number): Promise<Row> {
  const theirs = await timeTool(
    (args) => spackIn(sandbox, args, { builtin }),
    ["providers", "mpi"],
  );
  return besideSpack("Cold index of the public recipes", [ours, theirs]);
}

export default async function recipeIndex(): Promise<Row[]> {
  if (!hasCheckout("SPACK_PACKAGES")) return [];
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
    const [edited] = timeTogether([{ ...query, prepare }], 3);
    return [
      ...(hasCheckout("SPACK_PEER") ? [await againstSpack(sandbox, builtin, cold)] : []),
      warm,
      {
        name: "Index after editing one recipe",
        measured: `${(edited / cold).toFixed(2)}× a cold index (${duration(edited)})`,
        target: "≤ 0.15×",
        met: edited / cold <= 0.15,
      },
    ];
  } finally {
    sandbox.remove();
  }
}
