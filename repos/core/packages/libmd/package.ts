import { autotoolsPackage } from "tspack/recipe";

export default autotoolsPackage({
  description: "The message digests of the BSD systems: MD5, SHA-1, SHA-2 and others",
  homepage: "https://www.hadrons.org/software/libmd",
  license: "BSD-3-Clause AND BSD-2-Clause AND ISC AND Beerware",
  url: "https://archive.hadrons.org/software/libmd/libmd-{version}.tar.xz",
  versions: [
    {
      version: "1.0.4",
      sha256: "f51c921042e34beddeded4b75557656559cf5b1f2448033b4c1eec11c07e530f",
    },
  ],
  dependencies: ["c"],
});
