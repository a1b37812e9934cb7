/* The `env` commands that act on one environment's files. */
import { defineGroup } from "../../parser/command.ts";

export default defineGroup({
  summary: "Manage the active environment's views",
  subcommands: {
    regenerate: () => import("./view/regenerate.ts"),
    enable: () => import("./view/enable.ts"),
    disable: () => import("./view/disable.ts"),
  },
});
