import { cmakeDefines, cmakePackage } from "tspack/recipe";

export default cmakePackage({
  description: "Command-line options for C++, declared in the files that use them",
  homepage: "https://gflags.github.io/gflags",
  license: "BSD-3-Clause",
  url: "https://github.com/gflags/gflags/archive/v{version}.tar.gz",
  versions: [
    {
      version: "2.2.2",
      sha256: "34af2f15cf7367513b352bdcd2493ab14ce43692d2dcd9dfc499492966c64dcf",
    },
  ],
  dependencies: ["cxx"],
  cmakeArgs: cmakeDefines({
    BUILD_SHARED_LIBS: true,
    // It would otherwise write to ~/.cmake.
    REGISTER_INSTALL_PREFIX: false,
    // CMake 4 refuses projects that declare an older minimum.
    CMAKE_POLICY_VERSION_MINIMUM: "3.5",
  }),
});
