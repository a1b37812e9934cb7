import { genericPackage } from "tspack/recipe";

export default genericPackage({
  description: "The musl C library that the compiler uses",
  homepage: "https://musl.libc.org",
  license: "MIT",
  tags: ["runtime"],
  provides: ["libc", "iconv"],
  // The compiler finds these by itself.
  libs: () => [],
  headers: () => [],
});
