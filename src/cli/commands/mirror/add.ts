import { addMirror } from "../../../operations/configure/mirrors.ts";
import { scopeOption } from "../../options/config.ts";
import { connectionOptions, roleOptions } from "../../options/mirror.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Use a mirror or build cache, before all others",
  arguments: "NAME URL",
  options: {
    ...scopeOption,
    ...roleOptions,
    name: { type: "string", short: "n", value: "VIEW", help: "Use this view of its index" },
    ...connectionOptions,
  },
  examples: [
    "tspack mirror add local /srv/mirror",
    "tspack mirror add --oci-username me --oci-password-variable TOKEN team oci://example.org/cache",
  ],
  changes: true,
  async run({ positionals: [name, url], options }, context) {
    await addMirror(context, name, url, options);
  },
});
