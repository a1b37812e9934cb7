import { CONTEXT_FOLDER } from "../../container/paths.ts";
import { OPERATING_SYSTEMS } from "../../container/systems.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { activePlaceOf, contextIn, findEnvironment } from "../active-environment.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { configWith } from "../parts/config.ts";
import { requireEnvironment } from "../parts/environment.ts";

const STAGES = ["bootstrap", "build", "final"] as const;

/** One named on the command line, or else the one in this folder, or else the shell's. */
function inChosenEnvironment(context: Context): Context {
  const isNamed = (context.options.env ?? context.options["env-dir"]) !== undefined;
  const place =
    (isNamed ? undefined : findEnvironment(context, ".", true)) ?? activePlaceOf(context);
  if (place) return contextIn(context, place);
  throw new TspackError(
    "NO_ENVIRONMENT",
    `There is no spack.yaml in ${context.workingDirectory}.`,
    {
      hint: "Run this in an environment's folder, or as `tspack -e NAME containerize`.",
    },
  );
}

export default defineCommand({
  summary: "Print a Dockerfile or Singularity definition that installs an environment",
  group: "Share",
  description:
    `The container section of spack.yaml shapes it. What it copies in is put in ${CONTEXT_FOLDER}, ` +
    "so build it from the environment's folder.",
  options: {
    "list-os": { type: "boolean", help: "List what container:images:os can be" },
    json: { ...jsonOption.json, help: "With --list-os, print JSON" },
    "last-stage": { type: "string", choices: STAGES, help: "End the recipe with this stage" },
  },
  examples: ["tspack containerize > Dockerfile && docker build ."],
  async run({ options }, outer) {
    const { terminal, variables } = outer;
    if (options.json && !options["list-os"]) throw usageError("--json needs --list-os.");
    if (options["list-os"]) {
      if (options.json) return terminal.printJson(Object.keys(OPERATING_SYSTEMS));
      terminal.status("The following operating systems can be used to bootstrap tspack:");
      return terminal.print(Object.keys(OPERATING_SYSTEMS).join(" "));
    }
    const context = inChosenEnvironment(outer);
    const environment = requireEnvironment(context, "containerize");
    environment.check();
    const { prepareRecipe } = await import("../../container/recipe.ts");
    const { publicRepositoriesFor } = await import("../../container/repositories.ts");
    const recipe = await prepareRecipe(environment, {
      lastStage: STAGES.find((stage) => stage === options["last-stage"]) ?? "final",
      publicRepositories: publicRepositoriesFor(environment, configWith(context), terminal.warn),
      variables,
      warn: terminal.warn,
    });
    terminal.write(recipe);
    if (environment.directory !== context.workingDirectory)
      terminal.note(`Build it with ${environment.directory} as the context.`);
  },
});
