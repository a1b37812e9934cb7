import { genericPackage } from "tspack/recipe";

export default genericPackage({
  description: "Stands in for the compiler, and adds the paths and flags that a build needs",
  license: "MIT",
  tags: ["runtime"],
  hasCode: false,
  versions: [{ version: "1.0" }],
  // tspack carries the wrapper, and fills this prefix itself.
  install() {},
});
