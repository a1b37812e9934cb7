import { autotoolsPackage } from "tspack/recipe";

export default autotoolsPackage({
  description: "Lets a program handle its own page faults and stack overflows",
  homepage: "https://www.gnu.org/software/libsigsegv",
  license: "GPL-2.0-or-later",
  url: "https://ftp.gnu.org/gnu/libsigsegv/libsigsegv-{version}.tar.gz",
  versions: [
    { version: "2.14", sha256: "cdac3941803364cf81a908499beb79c200ead60b6b5b40cad124fd1e06caa295" },
  ],
  dependencies: ["c"],
  configureArgs: ["--enable-shared"],
});
