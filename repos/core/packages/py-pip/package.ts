import { pythonTool } from "../../support/python-tool.ts";

export default pythonTool("pip", {
  description: "Installs Python packages",
  homepage: "https://pip.pypa.io",
});
