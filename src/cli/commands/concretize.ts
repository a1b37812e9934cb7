import { requireEnvironment } from "../../context/environment.ts";
import { lockEnvironment, reportSolution } from "../../operations/environment/solve.ts";
import { updateViews } from "../../operations/environment/views.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Solve the environment's specs, and write spack.lock",
  group: "Environments",
  description:
    "What is already concrete stays as it is, unless --force or --upgrade says otherwise.",
  options: {
    ...concretizerOptions,
    upgrade: {
      type: "list",
      value: "NAME",
      help: "Move this package to its best version, and only what that forces",
    },
    test: {
      type: "string",
      choices: ["root", "all"],
      help: "Include these packages' test dependencies",
    },
    quiet: { type: "boolean", short: "q", help: "Do not print the result" },
    jobs: {
      type: "integer",
      minimum: 1,
      short: "j",
      value: "N",
      help: "Solve N roots at once",
      unsupported: "warn",
    },
    "non-defaults": { type: "boolean", help: "Highlight non-default values", unsupported: "warn" },
  },
  examples: ["tspack concretize --force --fresh", "tspack concretize --upgrade openssl"],
  async run({ options }, context) {
    const { upgrade } = options;
    const environment = requireEnvironment(context, "concretize");
    requireAtMostOne({ force: options.force, upgrade: upgrade.length > 0 }, ["force", "upgrade"]);
    const solution = await lockEnvironment(context, environment, {
      options,
      tests: options.test,
      upgrade,
    });
    if (!options.quiet) {
      const news =
        upgrade.length > 0
          ? `No better version of ${upgrade.join(", ")} fits.`
          : "No new specs to concretize.";
      if (solution.solved.length === 0) context.terminal.status(news);
      reportSolution(context, solution);
    }
    await updateViews(context);
  },
});
