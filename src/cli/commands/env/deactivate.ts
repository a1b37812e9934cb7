import { deactivated } from "../../../environment/activation.ts";
import { shellCode } from "../../../shell/shell-code.ts";
import { TspackError } from "../../../system/errors.ts";
import { shellOptions, shellOutputOf } from "../../output/shell-output.ts";
import { defineCommand } from "../../parser/command.ts";
import { promptRemoval, refuseGlobalChoice } from "./activate.ts";

export default defineCommand({
  summary: "Leave the active environment",
  description: "Variables get their earlier values back. What you changed meanwhile stays.",
  options: shellOptions,
  run({ options }, context) {
    const { variables, terminal } = context;
    refuseGlobalChoice(context, "deactivate");
    const { shell, send } = shellOutputOf(
      context,
      options,
      "env deactivate",
      'eval "$(tspack env deactivate --sh)"',
    );
    if (!variables.SPACK_ENV)
      throw new TspackError("NO_ENVIRONMENT", "No environment is currently active.");
    send(
      shellCode(shell, variables, deactivated(variables, terminal.warn)) +
        promptRemoval(context, shell),
    );
  },
});
