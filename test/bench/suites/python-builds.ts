import { rmSync } from "node:fs";
import { recipe } from "../../python/support.ts";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { besideSpack, timeTool } from "../beside-spack.ts";
import { median, type Row } from "../measure.ts";

const PACKAGES = 10;
const ROUNDS = 3;

/** A chain of packages that only copy one file, so that all of the time is the tool's own. */
function writeRepository(sandbox: Sandbox): void {
  const archive = tarGzOf({ "link/file": "text" });
  sandbox.write({
    "link-1.tar.gz": archive,
    "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
  });
  for (let index = 0; index <= PACKAGES; index++) {
    const body = `
      url = "file://${sandbox.path("link-1.tar.gz")}"
      version("1", sha256="${sha256(archive)}")
      ${index > 0 ? `depends_on("link${index - 1}")` : ""}
      def install(self, spec, prefix):
          install("file", prefix)`;
    sandbox.write({
      [`spack_repo/site/packages/link${index}/package.py`]: recipe(`Link${index}`, body),
    });
  }
}

export default async function pythonBuilds(): Promise<Row[]> {
  if (!hasCheckout("SPACK_PEER")) return [];
  const sandbox = new Sandbox();
  try {
    writeRepository(sandbox);
    const site = sandbox.path("spack_repo/site");
    sandbox.write({
      ".spack/repos.yaml": `repos:: {site: ${site}}`,
      ".spack/mirrors.yaml": "mirrors:: {}",
    });
    // Solved beforehand, since solving is measured elsewhere.
    for (const index of [0, PACKAGES]) {
      sandbox.write({ [`${index}.json`]: await sandbox.tspack("spec", "--json", `link${index}`) });
    }
    const tools = [(args) => sandbox.attempt(args), (args) => spackIn(sandbox, args, { site })];

    async function install(run, index: number): Promise<number> {
      rmSync(`${sandbox.instance}/opt`, { recursive: true, force: true });
      return timeTool(run, ["install", `./${index}.json`]);
    }

    const first: number[][] = [[], []];
    const further: number[][] = [[], []];
    for (const run of tools) await install(run, PACKAGES);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [tool, run] of tools.entries()) {
        const one = await install(run, 0);
        first[tool].push(one);
        further[tool].push(((await install(run, PACKAGES)) - one) / PACKAGES);
      }
    }
    return Object.entries({ "the first package": first, "each further package": further }).map(
      ([what, times]) => besideSpack(`Python recipes: overhead for ${what}`, times.map(median)),
    );
  } finally {
    sandbox.remove();
  }
}
