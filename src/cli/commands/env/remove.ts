import { readlinkSync, rmSync, unlinkSync } from "node:fs";
import {
  isTracked,
  requireInactive,
  requireManaged,
  requireNotIncluded,
} from "../../../operations/environment/manage.ts";
import { TspackError } from "../../../system/errors.ts";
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
      const places = [...new Set(positionals)].map((name) => requireManaged(context, name));
      for (const { name } of verb === "untrack"
        ? places.filter((place) => !isTracked(place))
        : []) {
        throw new TspackError("NOT_TRACKED", `'${name}' is not a tracked environment.`, {
          hint: `\`tspack env remove ${name}\` deletes it.`,
        });
      }
      if (!options.force) {
        for (const place of places)
          requireInactive(context, place, verb === "remove" ? "removed" : "untracked");
        requireNotIncluded(context, places);
        if (
          !options.yesToAll &&
          !(await terminal.confirm(`Really ${verb} ${positionals.join(", ")}?`))
        )
          return terminal.status("Nothing was changed");
      }
      for (const place of places) {
        const { name, directory } = place;
        if (isTracked(place)) {
          const target = readlinkSync(directory);
          unlinkSync(directory);
          terminal.status(
            `Successfully untracked environment '${name}'. Its files remain in ${target}`,
          );
        } else {
          rmSync(directory, { recursive: true });
          terminal.status(`Successfully removed environment '${name}'`);
        }
      }
    },
  });
}

export default removal("remove", {
  summary: "Delete managed environments",
  description: "Their packages stay installed. A tracked environment is only untracked.",
  aliases: ["rm"],
});
