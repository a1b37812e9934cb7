import { genericPackage, type RuntimeRule } from "tspack/recipe";
import { compilerDrivers } from "../../support/compiler-drivers.ts";

const DRIVERS = {
  c: /^gcc(-mp)?(-\d[\d.]*|\d+)?$/,
  cxx: /^g\+\+(-mp)?(-\d[\d.]*|\d+)?$/,
  fortran: /^gfortran(-mp)?(-\d[\d.]*|\d+)?$/,
};

function fortranLibrary(version: string): string {
  const major = parseInt(version);
  return `libgfortran@${major < 7 ? 3 : major === 7 ? 4 : 5}`;
}

export default genericPackage({
  description: "The GNU compilers for C, C++ and Fortran, as the system has them",
  homepage: "https://gcc.gnu.org",
  license: "GPL-3.0-or-later",
  tags: ["compiler"],
  variants: {
    languages: {
      default: ["c", "c++", "fortran"],
      values: [
        "ada",
        "brig",
        "c",
        "c++",
        "d",
        "fortran",
        "go",
        "java",
        "jit",
        "lto",
        "objc",
        "obj-c++",
      ],
      description: "The languages that it compiles",
    },
  },
  provides: [
    { spec: ["c", "cxx"], when: "languages=c,c++" },
    { spec: "c", when: "languages=c" },
    { spec: "cxx", when: "languages=c++" },
    { spec: "fortran", when: "languages=fortran" },
  ],
  detection: {
    executables: Object.values(DRIVERS),
    async version(path, { output }) {
      // On macOS, gcc is another name for clang.
      if (/clang/i.test(await output(path, ["--version"]))) return undefined;
      return /^\d+(\.\d+)*/.exec(await output(path, ["-dumpfullversion", "-dumpversion"]))?.[0];
    },
    describe(paths) {
      const compilers = compilerDrivers(paths, DRIVERS);
      const languages = Object.keys(compilers).join(",").replace("cxx", "c++");
      return { variants: `languages:='${languages}'`, extraAttributes: { compilers } };
    },
  },
  runtimeRules(version) {
    const compiler = `gcc@=${version}`;
    const links = (language: string, spec: string): RuntimeRule => ({
      kind: "dependency",
      spec,
      type: "link",
      when: `%[deptypes=build virtuals=${language}] ${compiler}`,
    });
    const when = `%[deptypes=build] ${compiler}`;
    return [
      ...["c", "cxx", "fortran"].map((language) => links(language, `gcc-runtime@${version}:`)),
      links("fortran", "fortran-rt"),
      links("fortran", fortranLibrary(version)),
      { kind: "requirement", package: "gcc-runtime", spec: `@=${version}`, when },
      // A library built by a newer gcc could need symbols that this one's runtime lacks.
      { kind: "propagation", spec: `gcc@:${version}`, when },
    ];
  },
});
