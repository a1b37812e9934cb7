import { pythonTool } from "../../support/python-tool.ts";

export default pythonTool("setuptools", {
  description: "Builds Python packages that have a setup.py",
  homepage: "https://github.com/pypa/setuptools",
});
