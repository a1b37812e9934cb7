import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Generates build files from CMakeLists.txt",
  homepage: "https://cmake.org",
  detection: { executables: [/^cmake$/], version: versionFromOutput(/^cmake version (\d[\d.]*)/) },
});
