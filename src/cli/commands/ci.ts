import { generate } from "../ci/generate.ts";
import { rebuildIndex } from "../ci/rebuild-index.ts";
import { rebuild } from "../ci/rebuild.ts";
import { defineGroup } from "../command.ts";

export default defineGroup({
  summary: "Build an environment's binaries in a GitLab pipeline",
  group: "Share",
  subcommands: {
    generate,
    rebuild,
    "rebuild-index": rebuildIndex,
  },
});
