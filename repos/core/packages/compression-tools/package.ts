import { bundlePackage } from "tspack/recipe";

export default bundlePackage({
  description: "The bzip2, lz4 and libdeflate programs, to install and load as one",
  versions: [{ version: "1.0" }],
  dependencies: ["bzip2", "libdeflate", "lz4"].map((spec) => ({ spec, type: "run" })),
});
