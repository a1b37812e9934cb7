import { makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "Fast hash functions that are not for cryptography",
  homepage: "https://xxhash.com",
  license: "BSD-2-Clause",
  url: "https://github.com/Cyan4973/xxHash/archive/v{version}.tar.gz",
  versions: [
    {
      version: "0.8.1",
      sha256: "3bb6b7d6f30c591dd65aaaff1c8b7a5b94d81687998ca9400082c739a690436c",
    },
  ],
  dependencies: ["c"],
  makeArgs: ({ prefix }) => [`PREFIX=${prefix}`],
});
