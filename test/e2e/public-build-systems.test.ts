import { mkdirSync, symlinkSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { publicRepository, recipe } from "../python/support.ts";
import { sha256, tarGzOf } from "../support/archives.ts";
import { hasCheckout, hasTools } from "../support/requirements.ts";
import { Sandbox, tspackPath } from "../support/sandbox.ts";

const RANKS = `#include <mpi.h>
#include <stdio.h>
int main(int count, char **words) {
  int rank, size;
  MPI_Init(&count, &words);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  printf("%d of %d\\n", rank, size);
  return MPI_Finalize();
}`;

const packages = {
  "py-hello": {
    base: "PythonPackage",
    body: 'depends_on("py-setuptools", type="build")',
    files: {
      "setup.py": 'from setuptools import setup\nsetup(name="hello", py_modules=["hello"])',
      "hello.py": 'word = "hello"',
    },
  },
  "perl-hello": {
    base: "PerlPackage",
    files: {
      "Makefile.PL": 'use ExtUtils::MakeMaker; WriteMakefile(NAME => "Hello");',
      "lib/Hello.pm": 'package Hello; our $word = "hello"; 1;',
    },
  },
  "r-hello": {
    base: "RPackage",
    files: {
      DESCRIPTION: "Package: hello\nVersion: 1.0\n",
      NAMESPACE: "export(word)\n",
      "R/word.R": 'word <- "hello"\n',
    },
  },
  ranks: {
    base: "MakefilePackage",
    body: `depends_on("c", type="build")
depends_on("mpi", type=("build", "link", "run"))
def setup_build_environment(self, env):
    env.set("CC", self.spec["mpi"].mpicc)
def install(self, spec, prefix):
    mkdirp(prefix.bin)
    install("ranks", prefix.bin)`,
    files: { Makefile: "ranks: ranks.c\n", "ranks.c": RANKS },
  },
};

const tools = () =>
  hasTools("python3", "perl", "Rscript", "mpicc.mpich", "unshare", "/usr/sbin/ip");

describe.runIf(hasCheckout("SPACK_PACKAGES") && tools())("the public build systems", () => {
  const sandbox = new Sandbox();

  /** Debian keeps pip and its helpers where a virtual environment does not look. */
  async function pythonExternals() {
    const script = "import sysconfig; print(sysconfig.get_path('purelib', vars={'base': '.'}))";
    const inner = (await sandbox.spawn("python3", ["-c", script])).stdout;
    mkdirSync(sandbox.path("tools", inner, ".."), { recursive: true });
    symlinkSync("/usr/lib/python3/dist-packages", sandbox.path("tools", inner));
    const place = { prefix: sandbox.path("tools"), dependencies: [{ spec: "python" }] };
    return ["py-pip@23.0", "py-wheel@0.38", "py-setuptools@66"].map((spec) => [
      spec.split("@")[0],
      { buildable: false, externals: [{ spec, ...place }] },
    ]);
  }

  /** /usr/bin/mpicc is Open MPI's wherever both are installed. */
  function mpichExternal() {
    mkdirSync(sandbox.path("mpich/bin"), { recursive: true });
    const programs = { mpicc: "mpicc.mpich", mpiexec: "mpiexec.mpich", hydra_pmi_proxy: undefined };
    for (const [name, real] of Object.entries(programs))
      symlinkSync(`/usr/bin/${real ?? name}`, sandbox.path("mpich/bin", name));
    return { buildable: false, externals: [{ spec: "mpich@4.0", prefix: sandbox.path("mpich") }] };
  }

  beforeAll(async () => {
    sandbox.write({
      ".spack/repos.yaml": `repos:: {site: ${sandbox.path("site")}, builtin: ${publicRepository().root}}`,
      ".spack/mirrors.yaml": "mirrors:: {}",
      ".spack/packages.yaml": JSON.stringify({
        packages: {
          mpi: { require: ["mpich"] },
          mpich: mpichExternal(),
          ...Object.fromEntries(await pythonExternals()),
        },
      }),
      "site/repo.yaml": "repo: {namespace: site}",
    });
    for (const [name, { base, body = "", files }] of Object.entries(packages)) {
      const inFolder = Object.entries(files).map(([path, text]) => [`src/${path}`, text]);
      const archive = tarGzOf(Object.fromEntries(inFolder));
      const source = `url="file://${sandbox.path(name)}.tar.gz", sha256="${sha256(archive)}"`;
      const className = name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase());
      sandbox.write({
        [`${name}.tar.gz`]: archive,
        [`site/packages/${name}/package.py`]: recipe(
          className,
          `version("1", ${source})\n${body}`,
          base,
        ),
      });
    }
    const externals = ["gcc", "gmake", "python", "perl", "r"];
    await sandbox.tspack("external", "find", "--not-buildable", "--path", "/usr", ...externals);
    await sandbox.tspack("install", ...Object.keys(packages));
  });
  afterAll(() => sandbox.remove());

  it.each([
    ["py-hello", "python3", "-c", "import hello; print(hello.word)"],
    ["perl-hello", "perl", "-e", "use Hello; print $Hello::word"],
    ["r-hello", "Rscript", "-e", "cat(hello::word)"],
  ])("build %s, which imports after load and through run", async (name, ...command) => {
    // R first remarks on the recipe's R_HOME, which is not where Debian keeps R.
    const greeting = /^hello$/m;
    expect(await sandbox.tspack("run", name, "--", ...command)).toMatch(greeting);
    const script = `eval "$("$0" load --sh ${name})" && "$@"`;
    const loaded = await sandbox.spawn("sh", ["-c", script, tspackPath, ...command]);
    expect(loaded.stdout).toMatch(greeting);
  });

  it("build a program that runs on two ranks of an external MPI", async () => {
    // The launcher listens on every interface, so it is given a network with only a loopback.
    const script = 'ip link set lo up && "$0" run ranks -- mpiexec -hosts 127.0.0.1 -n 2 ranks';
    const env = { PATH: `${sandbox.env.PATH}:/usr/sbin` };
    const { stdout, stderr } = await sandbox.spawn(
      "unshare",
      ["-rn", "sh", "-c", script, tspackPath],
      { env },
    );
    expect(stdout.split("\n").sort(), stderr).toEqual(["0 of 2", "1 of 2"]);
  });
});
