import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Check installed packages",
  group: "Administer",
  description: "Each check reports all that it finds, and then exits with status 1.",
  subcommands: {
    manifest: () => import("./verify/manifest.ts"),
    libraries: () => import("./verify/libraries.ts"),
    versions: () => import("./verify/versions.ts"),
  },
});
