import { trackEnvironment } from "../../../operations/environment/manage.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Give the environment in a folder a name",
  arguments: "DIR",
  description:
    "It can then be activated by that name, and `uninstall` and `gc` spare its packages.",
  options: {
    ...yesOption,
    name: { type: "string", short: "n", value: "NAME", help: "In place of the folder's name" },
  },
  run({ options, positionals: [folder] }, context) {
    trackEnvironment(context, folder, options.name);
  },
});
