import { autotoolsPackage, findLibraries } from "tspack/recipe";

export default autotoolsPackage({
  description: "Compression that is very quick to undo",
  homepage: "https://www.oberhumer.com/opensource/lzo",
  license: "GPL-2.0-or-later",
  url: "https://www.oberhumer.com/opensource/lzo/download/lzo-{version}.tar.gz",
  versions: [
    { version: "2.10", sha256: "c0f892943208266f9b6543b3ae308fab6284c5c90e627931446fb49b4221a072" },
  ],
  variants: {
    libs: {
      default: ["shared"],
      values: ["shared", "static"],
      description: "The kinds of library to build",
    },
  },
  dependencies: ["c"],
  configureArgs: ({ spec }) =>
    ["shared", "static"].map(
      (kind) => `--${spec.satisfies(`libs=${kind}`) ? "enable" : "disable"}-${kind}`,
    ),
  libs: ({ prefix }) => findLibraries("liblzo2", prefix),
});
