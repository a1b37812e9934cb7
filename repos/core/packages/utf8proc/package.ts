import { cmakeDefines, cmakePackage } from "tspack/recipe";

export default cmakePackage({
  description: "Normalises and classifies Unicode text in UTF-8",
  homepage: "https://juliastrings.github.io/utf8proc",
  license: "MIT",
  url: "https://github.com/JuliaStrings/utf8proc/archive/v{version}.tar.gz",
  versions: [
    {
      version: "2.8.0",
      sha256: "a0a60a79fe6f6d54e7d411facbfcc867a6e198608f2cd992490e46f04b1bcecc",
    },
  ],
  variants: {
    shared: { default: true, description: "Build a shared library rather than a static one" },
  },
  dependencies: ["c"],
  cmakeArgs: ({ spec }) =>
    cmakeDefines({
      BUILD_SHARED_LIBS: spec.enabled("shared"),
      // CMake 4 refuses projects that declare an older minimum.
      CMAKE_POLICY_VERSION_MINIMUM: "3.5",
    }),
});
