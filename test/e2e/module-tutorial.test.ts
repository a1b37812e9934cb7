/* The steps of Spack's modules tutorial, in order, on a stack built by gcc and by clang. */
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { detectHost } from "../../src/spec/host.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { filesBelow } from "../support/module-fixture.ts";
import { addModuleStack } from "../support/module-stack.ts";
import { ENVIRONMENT_MODULES, LMOD, variablesAfter, withModules } from "../support/module-tools.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";

describe.runIf(hasTools("gcc", "clang", ENVIRONMENT_MODULES, LMOD))("the modules tutorial", () => {
  let sandbox: Sandbox;
  const { platform, os } = detectHost();
  const root = (name: string) => `${sandbox.instance}/share/spack/${name}`;
  const names = (name: string) =>
    filesBelow(root(name)).map((path) => path.replace(/^[^/]*\//, ""));
  const configure = (settings: object) =>
    sandbox.write({
      "instance/etc/spack/modules.yaml": JSON.stringify({ modules: { default: settings } }),
    });
  const refresh = (system: string) =>
    sandbox.tspack("module", system, "refresh", "--delete-tree", "-y");
  const textOf = async (system: string, ...spec: string[]) =>
    readFileSync(await sandbox.tspack("module", system, "find", "--full-path", ...spec), "utf8");
  const SET_UP = `. ${packageRoot}/share/spack/setup-env.sh`;
  const core = () => [
    `${root("lmod")}/${
      filesBelow(root("lmod"))
        .find((x) => x.startsWith(`${platform}-${os}`))!
        .split("/")[0]
    }/Core`,
  ];
  async function output(init: string, folders: string[], script: string) {
    const { stdout, stderr, exitCode } = await withModules(sandbox, init, folders, script);
    expect(exitCode, stderr).toBe(0);
    return stdout.split("\n");
  }

  beforeAll(async () => {
    sandbox = new Sandbox();
    addModuleStack(sandbox);
    await sandbox.tspack("config", "add", "modules:default:enable:[tcl]");
    const solver = (compiler: string, mpi: string, lapack: string) =>
      `netlib-scalapack %${compiler} ^${mpi} %${compiler} ^${lapack} %${compiler}`;
    const specs = ["mpich", "openmpi"].flatMap((mpi) =>
      ["openblas", "netlib-lapack"].map((x) => solver("clang", mpi, x)),
    );
    for (const spec of [...specs, "scipy ^openblas %clang", solver("gcc", "mpich", "openblas")]) {
      await sandbox.tspack("install", spec);
    }
  });
  afterAll(() => sandbox.remove());

  const FLAT = {
    hash_length: 0,
    include: ["llvm"],
    exclude: ["%gcc", "compiler-wrapper"],
    all: {
      conflict: ["{name}"],
      filter: { exclude_env_vars: ["CC", "CXX", "FC", "F77"] },
      environment: { set: { "{name}_ROOT": "{prefix}" } },
    },
    openmpi: { environment: { set: { SLURM_MPI_TYPE: "pmi2", OMPI_MCA_btl_warn: "0" } } },
  };

  test.each([ENVIRONMENT_MODULES, LMOD])(
    "installs write modules that the setup file finds, in %s",
    async (init) => {
      const name = await sandbox.tspack("module", "tcl", "find", "netlib-scalapack", "%gcc");
      expect(name).toMatch(/^netlib-scalapack\/1.0-gcc-[\d.]+-\w{7}$/);
      const steps = [
        SET_UP,
        `module load ${name}`,
        `test "$(solve)" = "mpich by gcc, openblas by gcc"`,
        `module unload ${name}`,
      ];
      const [, before, loaded, , after] = await variablesAfter(
        sandbox,
        init,
        [sandbox.root],
        steps,
      );
      expect(loaded).toMatchObject({ MPI_KIND: "mpich", LAPACK_KIND: "openblas" });
      expect(after).toEqual(before);
    },
  );

  test("without hashes the names clash, and the tree stays as it was", async () => {
    const before = filesBelow(root("modules"));
    configure({ tcl: FLAT });
    const { exitCode, stderr } = await sandbox.attempt([
      "module",
      "tcl",
      "refresh",
      "--delete-tree",
      "-y",
    ]);
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/netlib-scalapack@1.0 \^\S+ \^openmpi/);
    expect(stderr).toMatch(/netlib-scalapack: '.*(\{\^(mpi|lapack).name\}.*){2}'/);
    expect(filesBelow(root("modules"))).toEqual(before);
  });

  test("projections part them; filters, conflicts and variables apply", async () => {
    const projections = {
      all: "{name}/{version}",
      "netlib-scalapack": "{name}/{^lapack.name}-{^mpi.name}",
    };
    configure({ tcl: { ...FLAT, projections, verbose: true } });
    await refresh("tcl");
    expect(names("modules").filter((name) => /scalapack|mpi/.test(name))).toEqual([
      "mpich/1.0",
      ...["netlib-lapack-mpich", "netlib-lapack-openmpi", "openblas-mpich", "openblas-openmpi"].map(
        (x) => `netlib-scalapack/${x}`,
      ),
      "openmpi/1.0",
    ]);
    expect(await textOf("tcl", "llvm")).not.toContain("setenv CC");
    const script = `${SET_UP}
      module load netlib-scalapack/openblas-openmpi 2>&1 | grep Autoloading.openmpi
      module load netlib-scalapack/openblas-openmpi scipy
      module load netlib-scalapack/openblas-mpich || echo refused
      solve; echo $SLURM_MPI_TYPE $OMPI_MCA_btl_warn; ls $NETLIB_SCALAPACK_ROOT $SCRIPT_PATH | grep -c 'bin\\|txt'`;
    expect(await output(ENVIRONMENT_MODULES, [sandbox.root], script)).toEqual([
      "Autoloading openmpi/1.0",
      "refused",
      "openmpi by clang, openblas by clang",
      "pmi2 0",
      "2",
    ]);
    const steps = [SET_UP, "module load scipy", "module unload scipy"];
    const [, before, loaded, after] = await variablesAfter(
      sandbox,
      ENVIRONMENT_MODULES,
      [sandbox.root],
      steps,
    );
    expect(loaded.MANPATH).toMatch(/interpreter.*share\/man:/);
    expect(after).toEqual(before);
  });

  test("with implicit packages excluded or hidden, what is left still loads", async () => {
    for (const key of ["exclude_implicits", "hide_implicits"]) {
      configure({ tcl: { [key]: true } });
      await refresh("tcl");
      const script = `${SET_UP}; module -t avail 2>&1 | grep -c ^openblas; module load scipy && echo "<$LAPACK_KIND>"`;
      const expected = ["0", key === "hide_implicits" ? "<openblas>" : "<>"];
      expect(await output(ENVIRONMENT_MODULES, [sandbox.root], script)).toEqual(expected);
    }
  });

  const HIERARCHY = {
    core_compilers: ["gcc"],
    hash_length: 0,
    all: { environment: FLAT.all.environment },
  };
  const VISIBLE = `visible() { module -t avail 2>&1 | grep -q "^$1/" && echo "$1" || echo "no $1"; }`;

  test("in a hierarchy, swapping MPI or the compiler swaps what depends on it", async () => {
    const projections = { all: "{name}/{version}", "^lapack": "{name}/{version}-{^lapack.name}" };
    configure({ lmod: { ...HIERARCHY, projections } });
    await refresh("lmod");
    const script = `${VISIBLE}
      visible openmpi; module load llvm; visible openmpi; visible netlib-scalapack
      module load mpich netlib-scalapack/1.0-openblas; solve
      module swap mpich openmpi; solve
      module load mpich; solve
      module unload llvm; solve`;
    expect(await output(LMOD, core(), script)).toEqual([
      ...["no openmpi", "openmpi", "no netlib-scalapack"],
      ...["mpich", "openmpi", "mpich"].map((mpi) => `${mpi} by clang, openblas by clang`),
      "mpich by gcc, openblas by gcc",
    ]);
  });

  test("with LAPACK in the hierarchy too, a package needs both loaded, in either order", async () => {
    configure({ lmod: { ...HIERARCHY, hierarchy: ["mpi", "lapack"] } });
    await refresh("lmod");
    for (const [first, second] of [
      ["mpich", "openblas"],
      ["openblas", "mpich"],
    ]) {
      const script = `${VISIBLE}
        module load llvm ${first}; visible netlib-scalapack
        module load ${second} netlib-scalapack scipy; solve
        module load netlib-lapack; solve; echo "<$SCIPY_ROOT>"
        module load openmpi; solve`;
      expect(await output(LMOD, core(), script)).toEqual([
        "no netlib-scalapack",
        "mpich by clang, openblas by clang",
        "mpich by clang, netlib-lapack by clang",
        "<>",
        "openmpi by clang, netlib-lapack by clang",
      ]);
    }
    const steps = [
      "module load llvm openblas mpich netlib-scalapack",
      "module swap mpich openmpi",
      "module purge",
    ];
    const [before, , , after] = await variablesAfter(sandbox, LMOD, core(), steps);
    expect(after).toEqual(before);
  });

  test("Tcl files can form the same hierarchy", async () => {
    configure({
      arch_folder: false,
      tcl: { ...HIERARCHY, hierarchical: true, hierarchy: ["mpi", "lapack"] },
    });
    await refresh("tcl");
    const steps = [
      "module load llvm openblas openmpi netlib-scalapack",
      "solve | grep -q openmpi",
      "module purge",
    ];
    const [before, , , after] = await variablesAfter(
      sandbox,
      ENVIRONMENT_MODULES,
      [`${root("modules")}/Core`],
      steps,
    );
    expect(after).toEqual(before);
  });

  test("a site's template extends the default one", async () => {
    sandbox.write({
      "instance/etc/spack/config.yaml": "config: {template_dirs: [$HOME/.spack/templates]}",
      ".spack/templates/restricted.lua": `{% extends "modules/modulefile.lua" %}
{% block footer %}
if not isDir("{{ spec.prefix }}/licensed") then LmodError("Ask for {{ spec.name }}") end
{% endblock %}`,
    });
    configure({
      lmod: {
        ...HIERARCHY,
        hierarchy: ["mpi", "lapack"],
        "netlib-scalapack": { template: "restricted.lua" },
      },
    });
    expect(await sandbox.tspack("module", "lmod", "refresh", "-y", "netlib-scalapack")).toContain(
      "5 written",
    );
    const { stderr, exitCode } = await withModules(
      sandbox,
      LMOD,
      core(),
      "module load mpich openblas netlib-scalapack",
    );
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining("Ask for netlib-scalapack")]);
  });

  test("uninstalling removes the enabled modules", async () => {
    configure({ enable: ["lmod"], lmod: { ...HIERARCHY, hierarchy: ["mpi", "lapack"] } });
    await sandbox.tspack("uninstall", "-ay");
    expect(filesBelow(root("lmod"))).toEqual(["module-index.yaml"]);
  });
});
