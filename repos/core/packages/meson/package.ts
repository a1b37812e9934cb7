import { versionFromOutput } from "tspack/recipe";
import { hostTool } from "../../support/host-tool.ts";

export default hostTool({
  description: "Generates build files from meson.build",
  homepage: "https://mesonbuild.com",
  detection: { executables: [/^meson$/], version: versionFromOutput(/^(\d+(?:\.\d+)+)/) },
});
