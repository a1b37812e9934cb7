import { rmSync } from "node:fs";
import { preparedPath } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { besideSpack, timeTool, type Tool } from "../beside-spack.ts";
import type { Row } from "../measure.ts";
import { withPublicRecipes } from "../public-recipes.ts";

const MIRROR = "upgrade-mirror";

/** Public recipes that link with zlib and with no other package. */
const DEPENDENTS = [
  ...["advancecomp@=2.5", "fastjar@=0.98", "filtlong@=0.2.1", "flash@=1.2.11", "id3lib@=3.8.3"],
  ...["perl-perlio-gzip@=0.20", "seqprep@=1.3.2", "wtdbg2@=2.5"],
];

/** zlib 1.2.7. Each later release changes a message, and 1.2.7.2 the numbers in the header too. */
const zlibRecipe = (sources: string, versions: readonly string[]): string => `
from spack_repo.builtin.build_systems.generic import Package
from spack.package import *

class Zlib(Package):
    has_code = False
    ${versions.map((version) => `version("${version}")`).join("; ")}
    provides("zlib-api")
    # Other public recipes ask for these.
    for option in ("pic", "shared", "optimize"):
        variant(option, default=True, description="Always on")
    depends_on("c", type="build")
    depends_on("gmake", type="build")

    @property
    def libs(self):
        return find_libraries("libz", root=self.prefix, recursive=True)

    def install(self, spec, prefix):
        copy_tree("${sources}", ".")
        filter_file("need dictionary", f"need dictionary ({spec.version})", "zutil.c")
        if spec.satisfies("@1.2.7.2"):
            filter_file('VERSION "1.2.7"', 'VERSION "1.2.7.2"', "zlib.h")
            filter_file("VERNUM 0x1270", "VERNUM 0x1272", "zlib.h")
        which("sh")("configure", f"--prefix={prefix}")
        make("install")
`;

async function compare(sandbox: Sandbox, [tspack, theirs]: readonly Tool[]): Promise<Row[]> {
  const release = (...versions: string[]): void =>
    sandbox.write({
      "spack_repo/site/packages/zlib/package.py": zlibRecipe(
        preparedPath(`${MIRROR}/zlib`),
        versions,
      ),
    });
  sandbox.write({ "scope/packages.yaml": "packages:\n  zlib:: {buildable: true}\n" });
  let output = "";
  const ours: Tool = async (args) => {
    const result = await tspack(args);
    output = result.stdout;
    return result;
  };

  release("1.2.7");
  await timeTool(ours, ["install", "-j", "2"]);
  const upgrades = [];
  for (const version of ["1.2.7.1", "1.2.7.2"]) {
    release(version, "1.2.7");
    const time = await timeTool(ours, ["upgrade", "--rewire", "--json", "-j", "2", "zlib"]);
    upgrades.push({ time, rewired: JSON.parse(output).rewirings.length as number });
    await timeTool(ours, ["env", "rollback"]);
  }

  // Spack starts with the index made, and with all that does not depend on zlib installed.
  for (const path of [
    `${sandbox.instance}/opt`,
    sandbox.path("e/.spack-env"),
    sandbox.path("e/spack.lock"),
  ])
    rmSync(path, { recursive: true, force: true });
  release("1.2.7");
  await timeTool(theirs, ["concretize"]);
  await timeTool(theirs, ["install", "-j", "2", "zlib"]);
  release("1.2.7.1", "1.2.7");
  const rebuild =
    (await timeTool(theirs, ["concretize", "--force", "--fresh"])) +
    (await timeTool(theirs, ["install", "-j", "2"]));
  return upgrades.map(({ time, rewired }, at) => {
    const what = at === 0 ? "A fix to zlib" : "A zlib with a new release number";
    const name = `${what}, under ${DEPENDENTS.length} dependents, of which ${rewired} are rewired`;
    return besideSpack(name, [time, rebuild], 10);
  });
}

/** It needs the sources that `fill-upgrade-mirror.sh` fetches. */
export default function upgrade(): Promise<Row[]> {
  const manifest = {
    specs: DEPENDENTS,
    concretizer: { unify: true, concretization_cache: { enable: false } },
  };
  return withPublicRecipes({ mirror: MIRROR, manifest, hasOwnRecipes: true }, compare);
}
