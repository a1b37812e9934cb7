import { findLibraries, makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "Example C library: the pull of a sun on a planet",
  directory: "src",
  versions: [{ version: "1.0" }],
  variants: {
    shared: { default: true, description: "Build a shared library rather than a static one" },
  },
  dependencies: ["c"],
  makeArgs: ({ spec, prefix }) => [
    `PREFIX=${prefix}`,
    `LIBRARY=libgravity.${spec.enabled("shared") ? "so" : "a"}`,
  ],
  libs: ({ prefix }) => findLibraries("libgravity", prefix),
});
