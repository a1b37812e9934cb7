import { genericPackage } from "tspack/recipe";

export default genericPackage({
  description: "The GNU C library that the compiler uses",
  homepage: "https://www.gnu.org/software/libc",
  license: "LGPL-2.1-or-later",
  tags: ["runtime"],
  provides: ["libc", "iconv"],
  // The compiler finds these by itself.
  libs: () => [],
  headers: () => [],
});
