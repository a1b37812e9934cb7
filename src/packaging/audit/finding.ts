import type { SourceLocation } from "../../system/errors.ts";

/** By Spack's tags, under the subcommand that runs them. */
export const CHECKS = {
  packages: {
    "PKG-DIRECTIVES": "Dependencies, conditions and variants name what exists and can hold",
    "PKG-PROPERTIES": "Sources have checksums, and no placeholder is left",
  },
  configs: {
    "CFG-FILES": "Every section can be read",
    "CFG-COMPILER": "Compilers are where config says",
    "CFG-PACKAGES": "packages.yaml names packages, variants, versions and providers that exist",
    "CFG-REPOS": "Every folder of a repository holds a recipe",
  },
  externals: { "PKG-EXTERNALS": "Detection finds what detection_test.yaml expects" },
  "packages-https": { "PKG-HTTPS-DIRECTIVES": "No http address is used where https answers" },
} as const;

export type CheckGroup = keyof typeof CHECKS;
export type CheckTag = { [Group in CheckGroup]: keyof (typeof CHECKS)[Group] }[CheckGroup];

export interface Problem {
  /** An error breaks some solve or build. A warning is dead or unfinished text. */
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly hint?: string;
}

export interface Finding extends Problem {
  readonly check: CheckTag;
  readonly package?: string;
  readonly source?: SourceLocation;
}

export const error = (message: string, hint?: string): Problem => ({
  severity: "error",
  message,
  hint,
});
export const warning = (message: string, hint?: string): Problem => ({
  severity: "warning",
  message,
  hint,
});
