import { makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "Shows which shared libraries a program loads, and why each was found",
  homepage: "https://github.com/haampie/libtree",
  license: "MIT",
  url: "https://github.com/haampie/libtree/archive/refs/tags/v{version}.tar.gz",
  versions: [
    {
      version: "3.1.1",
      sha256: "6148436f54296945d22420254dd78e1829d60124bb2f5b9881320a6550f73f5c",
    },
  ],
  dependencies: ["c"],
  makeArgs: ({ prefix }) => [`PREFIX=${prefix}`],
});
