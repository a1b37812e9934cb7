import { wheelPackage } from "../../support/wheel-package.ts";

export default wheelPackage({
  description: "Packs a Python package into a wheel",
  homepage: "https://github.com/pypa/wheel",
  license: "MIT",
  url: "https://files.pythonhosted.org/packages/py3/w/wheel/wheel-{version}-py3-none-any.whl",
  versions: [
    {
      version: "0.41.2",
      sha256: "75909db2664838d015e3d9139004ee16711748a52c8f336b52882266540215d8",
      expand: false,
    },
  ],
  dependencies: [{ spec: "py-pip", type: "build" }],
});
