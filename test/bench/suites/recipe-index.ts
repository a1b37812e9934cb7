import { appendFileSync, cpSync } from "node:fs";
import { basename, join } from "node:path";
import { globSync } from "tinyglobby";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { besideSpack, timeTool } from "../beside-spack.ts";
import { againstBareNode, median, timeOnce, timeTogether, type Row } from "../measure.ts";

const EDITS = 3;
/** With the multiple of `node -e 0` that each may take. The last four look at every recipe. */
const QUERIES = {
  "info hdf5": 3,
  "versions -s hdf5": 3,
  "location -p hdf5": 3,
  "compiler list": 3,
  "list hdf5": 3,
  list: 3,
  "providers mpi": 3,
  "list -d parallel": 15,
  "extensions python": 10,
};

/** It is handed the paths, as an index would give them. */
const STAT_ALL = `const { readFileSync, statSync } = require("node:fs");
  for (const path of readFileSync(process.argv[1], "utf8").split("\\n")) statSync(path);`;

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
    const queries = Object.entries(QUERIES).map(([line, limit]) =>
      againstBareNode(
        `\`${line}\`, public recipes`,
        { ...query, command: [tspackPath, ...line.split(" ")] },
        limit,
      ),
    );
    const paths = globSync("packages/*/package.py", { cwd: builtin, absolute: true });
    sandbox.write({ "recipe-paths": paths.join("\n") });
    const floor = againstBareNode(
      "The floor of `list` and `providers`: a script that only takes the status of each `package.py`",
      {
        command: [process.execPath, "-e", STAT_ALL, sandbox.path("recipe-paths")],
        env: sandbox.env,
      },
      QUERIES.list,
    );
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
      ...queries,
      floor,
    ];
  } finally {
    sandbox.remove();
  }
}
