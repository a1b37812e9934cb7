import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Run and review the stand-alone tests of installed packages",
  group: "Build and install",
  examples: ["tspack test run --alias nightly", "tspack test results --failed nightly"],
  subcommands: {
    run: () => import("./test/run.ts"),
    list: () => import("./test/list.ts"),
    results: () => import("./test/results.ts"),
    find: () => import("./test/find.ts"),
    status: () => import("./test/status.ts"),
    remove: () => import("./test/remove.ts"),
  },
});
