import { luaString, tclWord } from "./quoting.ts";

export type ModuleSystemName = "tcl" | "lmod";

/** All that sets the two kinds of module file apart, beyond their templates. */
export interface ModuleSystem {
  readonly name: ModuleSystemName;
  readonly extension: string;
  readonly template: string;
  readonly defaultRoot: string;
  readonly isHierarchical: boolean;
  /** The file, in each folder, that says which modules are hidden. */
  readonly rcFile: string;
  readonly rcHeader: readonly string[];
  hideCommand(moduleName: string): string;
  /** Code that tests whether a provider of each layer is loaded. */
  allLoaded(layers: readonly string[]): string;
  /** The arguments that join into a path. A layer stands for the folder of its loaded provider. */
  pathArguments(parts: readonly (string | { readonly layer: string })[]): string;
}

export const MODULE_SYSTEMS: Readonly<Record<ModuleSystemName, ModuleSystem>> = {
  tcl: {
    name: "tcl",
    extension: "",
    template: "modules/modulefile.tcl",
    defaultRoot: "$spack/share/spack/modules",
    isHierarchical: false,
    rcFile: ".modulerc",
    rcHeader: [
      "#%Module4.7",
      // Lmod has another name for this, and fails on one that it does not know.
      "if {[info commands module-hide] eq {}} { proc module-hide {args} { hide-version [lindex $args end] } }",
    ],
    hideCommand: (name) => `module-hide --soft --hidden-loaded ${tclWord(name)}`,
    allLoaded: (layers) => layers.map((layer) => `$${layer}_name ne {}`).join(" && "),
    pathArguments: (parts) =>
      parts
        .map((part) =>
          typeof part === "string" ? tclWord(part) : `$${part.layer}_name $${part.layer}_version`,
        )
        .join(" "),
  },
  lmod: {
    name: "lmod",
    extension: ".lua",
    template: "modules/modulefile.lua",
    defaultRoot: "$spack/share/spack/lmod",
    isHierarchical: true,
    rcFile: ".modulerc.lua",
    rcHeader: [],
    hideCommand: (name) => `hide_version(${luaString(name)})`,
    allLoaded: (layers) => layers.map((layer) => `${layer}_name`).join(" and "),
    pathArguments: (parts) =>
      parts
        .map((part) =>
          typeof part === "string" ? luaString(part) : `${part.layer}_name, ${part.layer}_version`,
        )
        .join(", "),
  },
};
