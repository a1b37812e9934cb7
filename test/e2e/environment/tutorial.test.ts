/* Spack's environments tutorial, step by step in one shell, with small stand-ins for its packages. */
import { expect, test } from "vitest";
import { packageRoot } from "../../../src/system/package-root.ts";
import { hasTools } from "../../support/requirements.ts";
import { scripted, site } from "../install/site.ts";
import { needs, program, versions } from "./project.ts";

const mpi = (name: string) =>
  scripted(
    `mkdir $1/bin $1/include; echo '#define MPI_NAME "${name}"' > $1/include/mpi.h
     printf '#!/bin/sh\\nexec cc "$@"\\n' > $1/bin/mpicc; chmod +x $1/bin/mpicc`,
    { provides: [{ spec: "mpi" }] },
  );

const RECIPES = {
  "zlib-ng": scripted(
    `mkdir $1/include; echo '#define ZLIBNG_VERSION "2.2"' > $1/include/zlib.h`,
    versions("2.2"),
  ),
  tcl: program("tclsh", needs("zlib-ng")),
  openmpi: mpi("openmpi"),
  mpich: mpi("mpich"),
  hdf5: program("h5dump", needs("mpi", "zlib-ng")),
  trilinos: program("trilinos", needs("mpi", "hdf5")),
  scr: program("scr", needs("mpi", "zlib-ng")),
  python: program("python", versions("3.12", "3.9")),
  "py-numpy": program("f2py", {
    ...versions("2.0", "1.20"),
    ...needs("python", { spec: "python@:3.9", when: "@1.20" }),
  }),
};

const HELLO = `#include <stdio.h>
#include <mpi.h>
#include <zlib.h>
int main(void) { printf("%s with zlib-ng %s\\n", MPI_NAME, ZLIBNG_VERSION); }
`;

/** Each command, and what its output and its last line, the exit status, must and must not hold. */
const STEPS: [command: string, expected: RegExp, unexpected?: RegExp][] = [
  ["spack install tcl", /\[\+\] \w+ tcl@1.0/],
  [
    "spack env create myproject",
    /Created environment myproject in: .*\/var\/spack\/environments\/myproject/,
  ],
  ["spack env list", /^ {4}myproject$/m],
  ["spack env activate myproject; spack find", /In environment myproject \(no root specs\)/, /tcl/],
  ["spack env status", /==> In environment myproject/],
  ["despacktivate; spack env status; spack find", /No active environment[^]*tcl@1.0/],
  [
    "spacktivate myproject; spack install tcl",
    /no matching specs[^]*install --add tcl[^]*status 1$/,
  ],
  ["spack add tcl; spack add trilinos; spack find", /\(2 root specs\)\n - +tcl\n - +trilinos/],
  ["spack install", /tcl@1.0 .*already installed[^]*\[\+\] \w+ trilinos@1.0[^]*Updating view/],
  [
    "spack find",
    /\[\+\] tcl\n\[\+\] trilinos[^]*hdf5@1.0\nopenmpi@1.0\ntcl@1.0\ntrilinos@1.0\nzlib-ng@2.2/,
  ],
  ["which tclsh; tclsh", /myproject\/\.spack-env\/view\/bin\/tclsh\ntclsh/],
  [
    "spack env create myproject2; spack env activate myproject2; spack add scr trilinos; spack install",
    /scr@1.0/,
  ],
  ["which trilinos; ls $SPACK_ENV/.spack-env/view/bin", /myproject2/, /tclsh/],
  ["spack uninstall -y trilinos", /Refusing[^]*used by myproject\n[^]*status 1$/],
  ["spack remove trilinos; spack find", /\(1 root spec\)\n\[\+\] scr\n[^]*trilinos@1.0/],
  ["spack concretize >/dev/null; spack find", /scr@1.0/, /trilinos|hdf5/],
  ["spack env activate myproject; spack find", /\[\+\] trilinos/],
  [
    "EDITOR=\"sed -i 's/^spack:/&\\n  packages:\\n    mpi:\\n      require: [mpich]/'\" spack config edit",
    /^status 0$/,
  ],
  [
    "spack concretize --force",
    /~ hdf5 1.0 \(because of mpich, openmpi\)\n {2}\+ mpich 1.0\n {2}- openmpi 1.0/,
  ],
  ["spack env activate --temp; spack install --add python", /python@3.12/],
  ["spack install --add py-numpy@1.20", /concretize --force[^]*when_possible[^]*status 1$/],
  ["spack add py-numpy@1.20; spack concretize -f", /~ python 3.12 -> 3.9/],
  ["spack env activate myproject2; which mpicc", /myproject2\/\.spack-env\/view\/bin\/mpicc/],
  ["printenv CMAKE_PREFIX_PATH MANPATH", /^\S*myproject2\/\.spack-env\/view\n\S*view\/share\/man:/],
  [
    "mpicc mpi-hello.c -I$(spack location -i zlib-ng)/include -I$(spack location -i mpi)/include && ./a.out",
    /openmpi with zlib-ng 2.2/,
  ],
  ["spack find zlib-ng", /zlib-ng@2.2/, /openmpi/],
  ["spack cd -e myproject; pwd; ls", /environments\/myproject\nspack.lock\nspack.yaml/],
  [
    "cd; mkdir code; cd code; spack env create -d .; cat spack.yaml",
    /independent environment in: \S*\/code\n[^]*specs: \[\]/,
  ],
  ["spack env list", /^ {4}myproject\n {4}myproject2\nstatus 0$/],
  [
    "sed -i 's/specs: ../specs: [trilinos, openmpi]/' spack.yaml; spack env activate .; spack install",
    /Concretized 2 specs[^]*Updating view/,
  ],
  ["spack add hdf5; cat spack.yaml", /specs: \[trilinos, openmpi, hdf5\]/],
  ["spack remove hdf5; cat spack.yaml", /specs: \[trilinos, openmpi\]/],
  ["head -30 spack.lock", /"lockfile-version":6[^]*"spec":"trilinos"/],
  [
    "spack env create abstract spack.yaml; spack env activate abstract; spack find",
    / - +openmpi\n - +trilinos/,
    /@/,
  ],
  [
    "spack env create concrete spack.lock; spack env activate concrete; spack find; which h5dump",
    /\[\+\] trilinos[^]*hdf5@1.0[^]*concrete\/\.spack-env\/view\/bin\/h5dump/,
  ],
  [
    "spack uninstall -y --remove trilinos; spack find -r",
    /uninstalled trilinos[^]*\(1 root spec\)/,
  ],
  ["spack env deactivate; printenv SPACK_ENV CMAKE_PREFIX_PATH", /^status 1$/],
];

test.runIf(hasTools("bash", "cc", "which"))(
  "the environments tutorial",
  { timeout: 300_000 },
  async () => {
    const sandbox = site(RECIPES, { "mpi-hello.c": HELLO });
    const lines = STEPS.map(([command]) => `{ ${command}; } 2>&1; printf 'status %s\\1' $?`);
    const script = [`. ${packageRoot}/share/spack/setup-env.sh`, ...lines].join("\n");
    const outputs = (await sandbox.spawn("bash", ["--norc", "-c", script])).stdout.split("\u0001");
    for (const [at, [command, expected, unexpected]] of STEPS.entries()) {
      expect.soft(outputs[at], command).toMatch(expected);
      if (unexpected) expect.soft(outputs[at], command).not.toMatch(unexpected);
      if (!expected.source.includes("status"))
        expect.soft(outputs[at], command).toMatch(/status 0$/);
    }
  },
);
