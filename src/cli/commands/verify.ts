import { defineGroup } from "../command.ts";
import { libraries } from "../verify/libraries.ts";
import { manifest } from "../verify/manifest.ts";
import { versions } from "../verify/versions.ts";

export default defineGroup({
  summary: "Check installed packages",
  group: "Administer",
  description: "Each check reports all that it finds, and then exits with status 1.",
  subcommands: { manifest, libraries, versions },
});
