import { deactivate } from "../../../operations/environment/activate.ts";
import { shellOptions, shellOutputOf } from "../../output/shell-output.ts";
import { defineCommand } from "../../parser/command.ts";
import { activationCode, refuseGlobalChoice } from "./activate.ts";

export default defineCommand({
  summary: "Leave the active environment",
  description: "Variables get their earlier values back. What you changed meanwhile stays.",
  options: shellOptions,
  run({ options }, context) {
    refuseGlobalChoice(context, "deactivate");
    const { shell, send } = shellOutputOf(
      context,
      options,
      "env deactivate",
      'eval "$(tspack env deactivate --sh)"',
    );
    send(activationCode(shell, context.variables, deactivate(context)));
  },
});
