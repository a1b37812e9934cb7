import { wheelPackage } from "../../support/wheel-package.ts";

export default wheelPackage({
  description: "Installs Python packages",
  homepage: "https://pip.pypa.io",
  license: "MIT",
  url: "https://files.pythonhosted.org/packages/py3/p/pip/pip-{version}-py3-none-any.whl",
  versions: [
    {
      version: "23.1.2",
      sha256: "3ef6ac33239e4027d9a5598a381b9d30880a1477e50039db2eac6e8a8f6d1b18",
      expand: false,
    },
  ],
});
