import { symlinkSync } from "node:fs";
import { findLibraries, genericPackage } from "tspack/recipe";

export default genericPackage({
  description: "Compresses files by the Burrows-Wheeler transform",
  homepage: "https://sourceware.org/bzip2",
  license: "bzip2-1.0.6",
  url: "https://sourceware.org/pub/bzip2/bzip2-{version}.tar.gz",
  versions: [
    {
      version: "1.0.8",
      sha256: "ab5a03176ee106d3f0fa90e381da478ddae405918153cca248e682cd0c4a2269",
    },
  ],
  variants: { shared: { default: true, description: "Also build the shared library" } },
  dependencies: ["c", { spec: "gmake", type: "build" }],
  async install({ spec, prefix, env, make, copyToPrefix }) {
    const compiler = `CC=${env.CC}`;
    // The shared library goes first, so that the static one reuses its position-independent code.
    if (spec.enabled("shared")) {
      await make(["-f", "Makefile-libbz2_so", compiler]);
      copyToPrefix("libbz2.so.*", "lib");
      symlinkSync(`libbz2.so.${spec.version}`, `${prefix}/lib/libbz2.so`);
    }
    await make([compiler, `PREFIX=${prefix}`, "install"]);
  },
  libs: ({ prefix }) => findLibraries("libbz2", prefix),
});
