import { makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "DEFLATE, zlib and gzip compression of whole buffers",
  homepage: "https://github.com/ebiggers/libdeflate",
  license: "MIT",
  url: "https://github.com/ebiggers/libdeflate/archive/v{version}.tar.gz",
  versions: [
    { version: "1.14", sha256: "89e7df898c37c3427b0f39aadcf733731321a278771d20fc553f92da8d4808ac" },
  ],
  dependencies: ["c"],
  makeArgs: ({ prefix }) => [`PREFIX=${prefix}`],
});
