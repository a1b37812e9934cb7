import { pythonTool } from "../../support/python-tool.ts";

export default pythonTool("wheel", {
  description: "Packs a Python package into a wheel",
  homepage: "https://github.com/pypa/wheel",
});
