import { CONTEXT_FOLDER } from "../../container/paths.ts";
import { OPERATING_SYSTEMS } from "../../container/systems.ts";
import { containerRecipe } from "../../operations/share/containerize.ts";
import { usageError } from "../../system/errors.ts";
import { jsonOption } from "../options/json.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Print a Dockerfile or Singularity definition that installs an environment",
  group: "Share",
  description:
    `The container section of spack.yaml shapes it. What it copies in is put in ${CONTEXT_FOLDER}, ` +
    "so build it from the environment's folder.",
  options: {
    "list-os": { type: "boolean", help: "List what container:images:os can be" },
    json: { ...jsonOption.json, help: "With --list-os, print JSON" },
    "last-stage": {
      type: "string",
      choices: ["bootstrap", "build", "final"],
      help: "End the recipe with this stage",
    },
  },
  examples: ["tspack containerize > Dockerfile && docker build ."],
  changes: true,
  async run({ options }, context) {
    const { terminal } = context;
    if (options.json && !options.listOs) throw usageError("--json needs --list-os.");
    if (options.listOs) {
      if (options.json) return terminal.printJson(Object.keys(OPERATING_SYSTEMS));
      terminal.status("The following operating systems can be used to bootstrap tspack:");
      return terminal.print(Object.keys(OPERATING_SYSTEMS).join(" "));
    }
    const { recipe, environment } = await containerRecipe(context, options.lastStage ?? "final");
    terminal.write(recipe);
    if (environment.directory !== context.workingDirectory)
      terminal.note(`Build it with ${environment.directory} as the context.`);
  },
});
