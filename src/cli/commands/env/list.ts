import { managedRootOf } from "../../../context/layer-config.ts";
import { managedLocations } from "../../../environment/location.ts";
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
    const places = managedLocations(managedRootOf(context));
    if (options.json) {
      return terminal.printJson(
        places.map((location) => ({
          name: location.name,
          path: location.directory,
          active: isActive(context, location),
        })),
      );
    }
    const names = places.map((location) =>
      isActive(context, location) ? terminal.paint("green", location.name) : location.name,
    );
    if (terminal.outputIsTerminal)
      terminal.status(`${names.length || "No"} environment${names.length === 1 ? "" : "s"}`);
    for (const line of terminal.outputIsTerminal
      ? formatColumns(names, terminal.columns - 4)
      : names)
      terminal.print(`    ${line}`);
  },
});
