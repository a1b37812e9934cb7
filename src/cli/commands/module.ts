import type { ModuleSystemName } from "../../modules/module-system.ts";
import { defineGroup, type CommandGroup } from "../command.ts";
import { removeCommand, setDefaultCommand } from "../modules/edit.ts";
import { setOption } from "../modules/options.ts";
import { findCommand, loadsCommand } from "../modules/query.ts";
import { refreshCommand } from "../modules/refresh.ts";

const commandsFor = (system: ModuleSystemName, summary: string): CommandGroup =>
  defineGroup({
    summary,
    options: setOption,
    subcommands: {
      refresh: refreshCommand(system),
      find: findCommand(system),
      rm: removeCommand(system),
      loads: loadsCommand(system),
      setdefault: setDefaultCommand(system),
    },
  });

export default defineGroup({
  summary: "Manage module files for Environment Modules and Lmod",
  group: "Find and use",
  examples: ["tspack module tcl refresh -y", "tspack module lmod -n site find --full-path hdf5"],
  subcommands: {
    tcl: commandsFor("tcl", "Tcl module files, which both tools read"),
    lmod: commandsFor("lmod", "Lua module files in a hierarchy, for Lmod"),
  },
});
