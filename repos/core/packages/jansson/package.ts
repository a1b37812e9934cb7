import { cmakeDefines, cmakePackage } from "tspack/recipe";

export default cmakePackage({
  description: "Reads, writes and edits JSON from C",
  homepage: "https://github.com/akheron/jansson",
  license: "MIT",
  url: "https://github.com/akheron/jansson/archive/v{version}.tar.gz",
  versions: [
    { version: "2.14", sha256: "c739578bf6b764aa0752db9a2fdadcfe921c78f1228c7ec0bb47fa804c55d17b" },
  ],
  variants: {
    shared: { default: true, description: "Build a shared library rather than a static one" },
  },
  dependencies: ["c"],
  cmakeArgs: ({ spec, runTests }) =>
    cmakeDefines({
      JANSSON_BUILD_SHARED_LIBS: spec.enabled("shared"),
      JANSSON_BUILD_DOCS: false,
      JANSSON_EXAMPLES: false,
      JANSSON_WITHOUT_TESTS: !runTests,
      // CMake 4 refuses projects that declare an older minimum.
      CMAKE_POLICY_VERSION_MINIMUM: "3.5",
    }),
});
