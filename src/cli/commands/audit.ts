import { auditOptions } from "../options/audit.ts";
import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Check recipes and config for mistakes",
  group: "Recipes",
  options: auditOptions,
  defaultSubcommand: "all",
  subcommands: {
    all: () => import("./audit/all.ts"),
    configs: () => import("./audit/configs.ts"),
    packages: () => import("./audit/packages.ts"),
    externals: () => import("./audit/externals.ts"),
    "packages-https": () => import("./audit/packages-https.ts"),
    list: () => import("./audit/list.ts"),
  },
});
