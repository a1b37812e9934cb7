import { genericPackage } from "tspack/recipe";
import { compilerDrivers } from "../../support/compiler-drivers.ts";

const DRIVERS = {
  c: /^clang(-\d[\d.]*)?$/,
  cxx: /^clang\+\+(-\d[\d.]*)?$/,
  fortran: /^flang(-new)?(-\d[\d.]*)?$/,
};

/** Compilers built on clang that are packages of their own. */
const VENDORS = /Apple|AMD|AOCC|Intel|Cray|Arm C|Fujitsu/;

export default genericPackage({
  description: "The LLVM compilers clang and flang, as the system has them",
  homepage: "https://llvm.org",
  license: "Apache-2.0 WITH LLVM-exception",
  tags: ["compiler"],
  variants: {
    clang: { default: true, description: "Has the C and C++ compiler" },
    flang: { default: false, description: "Has the Fortran compiler" },
  },
  provides: [
    { spec: ["c", "cxx"], when: "+clang" },
    { spec: "fortran", when: "+flang" },
  ],
  detection: {
    executables: Object.values(DRIVERS),
    async version(path, { output }) {
      const [banner] = (await output(path, ["--version"])).split("\n");
      return VENDORS.test(banner)
        ? undefined
        : /[cf]lang(?:-new)? version (\d+(?:\.\d+)*)/.exec(banner)?.[1];
    },
    describe(paths) {
      const compilers = compilerDrivers(paths, DRIVERS);
      const variants = `${(compilers.c ?? compilers.cxx) ? "+" : "~"}clang${compilers.fortran ? "+" : "~"}flang`;
      return { variants, extraAttributes: { compilers } };
    },
  },
});
