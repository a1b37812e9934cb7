import { cmakeDefines, cmakePackage } from "tspack/recipe";

export default cmakePackage({
  description: "Application-level logging for C++",
  homepage: "https://github.com/google/glog",
  license: "BSD-3-Clause",
  url: "https://github.com/google/glog/archive/refs/tags/v{version}.tar.gz",
  versions: [
    {
      version: "0.6.0",
      sha256: "8a83bf982f37bb70825df71a9709fa90ea9f4447fb3c099e1d720a439d88bad6",
    },
  ],
  variants: { gflags: { default: true, description: "Take options from gflags" } },
  dependencies: [
    "cxx",
    { spec: "cmake@3.16:", type: "build" },
    { spec: "gflags@2.2:", when: "+gflags" },
  ],
  cmakeArgs: ({ spec, runTests }) =>
    cmakeDefines({
      BUILD_SHARED_LIBS: true,
      BUILD_TESTING: runTests,
      WITH_GFLAGS: spec.enabled("gflags"),
      // Whatever the system happens to have must not get in.
      WITH_GTEST: false,
      WITH_UNWIND: false,
    }),
  setupRunEnvironment(env, { prefix }) {
    env.set("GLOG_ROOT", prefix);
  },
});
