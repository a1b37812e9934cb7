import { pythonPackage } from "tspack/recipe";

export default pythonPackage({
  description: "Reads and writes TOML files from Python",
  homepage: "https://github.com/uiri/toml",
  license: "MIT",
  url: "https://github.com/uiri/toml/archive/{version}.tar.gz",
  versions: [
    {
      version: "0.10.2",
      sha256: "71d4039bbdec91e3e7591ec5d6c943c58f9a2d17e5f6783acdc378f743fcdd2a",
    },
  ],
  dependencies: [{ spec: "py-setuptools", type: "build" }],
  importModules: ["toml"],
});
