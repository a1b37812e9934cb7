import { setOption } from "../options/modules.ts";
import { defineGroup, type LoadCommand } from "../parser/command.ts";

const commandsFor =
  (summary: string): LoadCommand =>
  async () => ({
    default: defineGroup({
      summary,
      options: setOption,
      subcommands: {
        refresh: () => import("./module/refresh.ts"),
        find: () => import("./module/find.ts"),
        rm: () => import("./module/rm.ts"),
        loads: () => import("./module/loads.ts"),
        setdefault: () => import("./module/setdefault.ts"),
      },
    }),
  });

export default defineGroup({
  summary: "Manage module files for Environment Modules and Lmod",
  group: "Find and use",
  examples: ["tspack module tcl refresh -y", "tspack module lmod -n site find --full-path hdf5"],
  subcommands: {
    tcl: commandsFor("Tcl module files, which both tools read"),
    lmod: commandsFor("Lua module files in a hierarchy, for Lmod"),
  },
});
