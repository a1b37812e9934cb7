import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Build an environment's binaries in a GitLab pipeline",
  group: "Share",
  subcommands: {
    generate: () => import("./ci/generate.ts"),
    rebuild: () => import("./ci/rebuild.ts"),
    "rebuild-index": () => import("./ci/rebuild-index.ts"),
  },
});
