/* `tspack/recipe`: all that a package.ts may import from tspack. */
export { autotoolsPackage } from "./build-systems/autotools.ts";
export { bundlePackage } from "./build-systems/bundle.ts";
export { cmakeDefines, cmakePackage } from "./build-systems/cmake.ts";
export { genericPackage } from "./build-systems/generic.ts";
export { makefilePackage } from "./build-systems/makefile.ts";
export { mesonPackage } from "./build-systems/meson.ts";
export { pythonPackage } from "./build-systems/python.ts";
export { versionFromOutput } from "./detect-installations.ts";
export { findHeaders, findLibraries } from "./find-files.ts";
export type { Recipe } from "./build-system.ts";
export type { BuildContext, PackageContext } from "./context.ts";
export type { CommonDefinition, Detection } from "./definition.ts";
export type { RuntimeRule } from "./metadata.ts";
