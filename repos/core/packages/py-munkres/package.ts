import { pythonPackage } from "tspack/recipe";

export default pythonPackage({
  description: "Solves the assignment problem by the Hungarian method",
  homepage: "https://github.com/bmc/munkres",
  license: "Apache-2.0",
  url: "https://files.pythonhosted.org/packages/source/m/munkres/munkres-{version}.tar.gz",
  versions: [
    {
      version: "1.1.4",
      sha256: "fc44bf3c3979dada4b6b633ddeeb8ffbe8388ee9409e4d4e8310c2da1792db03",
    },
  ],
  dependencies: [{ spec: "py-setuptools", type: "build" }],
  importModules: ["munkres"],
});
