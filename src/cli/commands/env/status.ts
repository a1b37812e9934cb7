import { activeLocationOf } from "../../../context/active-environment.ts";
import { requireEnvironment } from "../../../context/environment.ts";
import { MANIFEST_NAME } from "../../../environment/location.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Say which environment is active",
  aliases: ["st"],
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    if (!activeLocationOf(context))
      return options.json ? terminal.printJson({}) : terminal.status("No active environment");
    const environment = requireEnvironment(context, "env status");
    const { name, directory } = environment;
    environment.check();
    if (options.json) return terminal.printJson({ name, path: directory });
    const isHere = name === context.workingDirectory;
    terminal.status(
      isHere
        ? `Using ${MANIFEST_NAME} in current directory: ${directory}`
        : `In environment ${name}`,
    );
  },
});
