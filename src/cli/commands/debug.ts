import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Gather facts for a bug report",
  group: "Administer",
  subcommands: {
    report: () => import("./debug/report.ts"),
  },
});
