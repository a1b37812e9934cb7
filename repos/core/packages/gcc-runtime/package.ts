import { copyFileSync, existsSync, mkdirSync, realpathSync } from "node:fs";
import { basename, isAbsolute, join } from "node:path";
import { genericPackage } from "tspack/recipe";

const LIBRARIES = [
  "asan",
  "atomic",
  "gcc_s",
  "gfortran",
  "gomp",
  "hwasan",
  "itm",
  "lsan",
  "quadmath",
  "ssp",
  "stdc++",
  "tsan",
  "ubsan",
];

export default genericPackage({
  description: "Copies of gcc's run-time libraries, so that what it built runs without it",
  homepage: "https://gcc.gnu.org",
  license: "GPL-3.0-or-later WITH GCC-exception-3.1",
  tags: ["runtime"],
  hasCode: false,
  dependencies: [
    { spec: "gcc", type: "build" },
    { spec: "libc", type: "link", when: "platform=linux" },
  ],
  provides: [
    { spec: ["fortran-rt", "libgfortran"] },
    { spec: "libgfortran@3", when: "@:6" },
    { spec: "libgfortran@4", when: "@7" },
    { spec: "libgfortran@5", when: "@8:" },
  ],
  async install({ prefix, dependency, capture }) {
    const gcc = dependency("gcc");
    const drivers = (gcc.spec.external?.compilers ?? {}) as Record<string, string>;
    const driver = drivers.c ?? Object.values(drivers)[0] ?? join(gcc.prefix, "bin", "gcc");
    mkdirSync(join(prefix, "lib"));
    for (const name of LIBRARIES) {
      // libgcc_s.so is a linker script rather than a link to the library.
      const file = name === "gcc_s" ? "libgcc_s.so.1" : `lib${name}.so`;
      const found = (await capture(driver, [`-print-file-name=${file}`])).trim();
      if (!isAbsolute(found) || !existsSync(found)) continue;
      const library = realpathSync(found);
      // Programs ask for it by the name that ends in its major version.
      const [loadedAs] = /^lib[^.]+\.so\.\d+/.exec(basename(library)) ?? [];
      if (loadedAs) copyFileSync(library, join(prefix, "lib", loadedAs));
    }
  },
  // The compiler links these by itself.
  libs: () => [],
  headers: () => [],
});
