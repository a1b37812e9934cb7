import { wheelPackage } from "../../support/wheel-package.ts";

export default wheelPackage({
  description: "Builds Python packages that have a setup.py",
  homepage: "https://github.com/pypa/setuptools",
  license: "MIT",
  url: "https://files.pythonhosted.org/packages/py3/s/setuptools/setuptools-{version}-py3-none-any.whl",
  versions: [
    {
      version: "69.2.0",
      sha256: "c21c49fb1042386df081cb5d86759792ab89efca84cf114889191cd09aacc80c",
      expand: false,
    },
  ],
  dependencies: [{ spec: "py-pip", type: "build" }],
});
