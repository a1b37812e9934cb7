import { genericPackage } from "tspack/recipe";

export default genericPackage({
  description: "Hash tables, lists and strings for C structures, as macros",
  homepage: "https://troydhanson.github.io/uthash",
  license: "BSD-1-Clause",
  url: "https://github.com/troydhanson/uthash/archive/refs/tags/v{version}.tar.gz",
  versions: [
    {
      version: "2.3.0",
      sha256: "e10382ab75518bad8319eb922ad04f907cb20cccb451a3aa980c9d005e661acc",
    },
  ],
  install: ({ copyToPrefix }) => copyToPrefix("src/*.h", "include"),
});
