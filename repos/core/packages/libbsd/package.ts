import { autotoolsPackage } from "tspack/recipe";

export default autotoolsPackage({
  description: "Functions of the BSD C libraries, such as strlcpy, for other systems",
  homepage: "https://libbsd.freedesktop.org",
  license: "BSD-3-Clause",
  url: "https://libbsd.freedesktop.org/releases/libbsd-{version}.tar.xz",
  versions: [
    {
      version: "0.11.7",
      sha256: "9baa186059ebbf25c06308e9f991fda31f7183c0f24931826d83aa6abd8a0261",
    },
  ],
  dependencies: ["c", "libmd"],
  conflicts: [{ spec: "platform=darwin", message: "macOS has these functions already" }],
});
