import { monitorOptions } from "../options/monitor.ts";
import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Extract facts from installed packages: files, build settings, symbols, ABI",
  group: "Administer",
  options: monitorOptions,
  subcommands: {
    "list-analyzers": () => import("./analyze/list-analyzers.ts"),
    run: () => import("./analyze/run.ts"),
  },
});
