import { mesonPackage } from "tspack/recipe";

export default mesonPackage({
  description: "Reads and writes JSON from C++, keeping its comments",
  homepage: "https://github.com/open-source-parsers/jsoncpp",
  license: "MIT",
  url: "https://github.com/open-source-parsers/jsoncpp/archive/{version}.tar.gz",
  versions: [
    {
      version: "1.9.5",
      sha256: "f409856e5920c18d0c2fb85276e24ee607d2a09b5e7d5f0a371368903c275da2",
    },
  ],
  dependencies: ["cxx", { spec: "python", type: "test" }],
  mesonArgs: ({ runTests }) => [`-Dtests=${runTests}`],
});
