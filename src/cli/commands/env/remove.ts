import { removeEnvironments } from "../../../operations/environment/remove.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand, type Command } from "../../parser/command.ts";

export function removal(
  verb: "remove" | "untrack",
  described: Pick<Command, "summary" | "description" | "aliases">,
): Command {
  return defineCommand({
    ...described,
    arguments: "ENV...",
    options: {
      ...yesOption,
      force: { type: "boolean", short: "f", help: "Even if it is active or included; do not ask" },
    },
    async run({ options, positionals }, context) {
      const { terminal } = context;
      const confirm = () => terminal.confirm(`Really ${verb} ${positionals.join(", ")}?`);
      const isDone = await removeEnvironments(context, positionals, {
        onlyTracked: verb === "untrack",
        force: options.force,
        confirm: options.force || options.yesToAll ? undefined : confirm,
      });
      if (!isDone) terminal.status("Nothing was changed");
    },
  });
}

export default removal("remove", {
  summary: "Delete managed environments",
  description:
    "Their packages stay installed, and other files in their folders stay too. A tracked environment is only untracked.",
  aliases: ["rm"],
});
