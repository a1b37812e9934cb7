import { trustFolder } from "../../../operations/share/keys.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Trust every *.key file in $spack/var/spack/gpg",
  options: { from: { type: "string", value: "FOLDER", help: "Look here instead" }, ...yesOption },
  async run({ options }, context) {
    await trustFolder(context, options.from);
  },
});
