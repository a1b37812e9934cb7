import { writeSpackRoot } from "../../operations/administer/spack-root.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Make a folder that tools can take for SPACK_ROOT",
  description:
    "It has bin/spack and the setup files, and holds its own store, environments and site config.",
  group: "Administer",
  arguments: "FOLDER",
  examples: ["tspack spack-root uberenv_libs/spack"],
  changes: true,
  run({ positionals: [folder] }, context) {
    context.terminal.status(`Tools can now use SPACK_ROOT=${writeSpackRoot(context, folder)}`);
  },
});
