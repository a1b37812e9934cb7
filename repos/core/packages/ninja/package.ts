import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Runs the build files that CMake and Meson generate",
  homepage: "https://ninja-build.org",
  detection: { executables: [/^ninja$/], version: versionFromOutput(/^(\d+(?:\.\d+)+)/) },
});
