import { managedRootOf } from "../../../context/layer-config.ts";
import { managedPlaces } from "../../../environment/place.ts";
import { isActive } from "../../../operations/environment/manage.ts";
import { jsonOption } from "../../options/json.ts";
import { formatColumns } from "../../output/columns.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the managed environments",
  aliases: ["ls"],
  options: jsonOption,
  run({ options }, context) {
    const { terminal } = context;
    const places = managedPlaces(managedRootOf(context));
    if (options.json) {
      return terminal.printJson(
        places.map((place) => ({
          name: place.name,
          path: place.directory,
          active: isActive(context, place),
        })),
      );
    }
    const names = places.map((place) =>
      isActive(context, place) ? terminal.paint("green", place.name) : place.name,
    );
    if (terminal.outputIsTerminal)
      terminal.status(`${names.length || "No"} environment${names.length === 1 ? "" : "s"}`);
    for (const line of terminal.outputIsTerminal
      ? formatColumns(names, terminal.columns - 4)
      : names)
      terminal.print(`    ${line}`);
  },
});
