import { concretizeEnvironment } from "../../operations/environment/concretize.ts";
import { reportSolution, type Solution } from "../../operations/environment/solve.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Solve the environment's specs, and write spack.lock",
  group: "Environments",
  description:
    "What is already concrete stays as it is, unless --force, --upgrade or --renew says otherwise.",
  options: {
    ...concretizerOptions,
    upgrade: {
      type: "list",
      value: "NAME",
      help: "Move this package to its best version, and only what that forces",
    },
    renew: {
      type: "boolean",
      help: "Give changed recipes their new hashes, keeping versions and variants",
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
      help: "With unify: false, solve N roots at once",
    },
    "non-defaults": { type: "boolean", help: "Highlight non-default values", unsupported: "warn" },
  },
  examples: ["tspack concretize --force --fresh", "tspack concretize --upgrade openssl"],
  changes: true,
  async run({ options }, context) {
    const { upgrade, renew, force } = options;

    requireAtMostOne({ force, renew, upgrade: upgrade.length > 0 }, ["force", "upgrade", "renew"]);
    const onLocked = (solution: Solution): void => {
      if (options.quiet) return;
      const news =
        upgrade.length > 0
          ? `No better version of ${upgrade.join(", ")} fits.`
          : renew
            ? "No recipe has changed."
            : "No new specs to concretize.";
      if (solution.solved.length === 0) context.terminal.status(news);
      reportSolution(context, solution);
    };
    await concretizeEnvironment(context, {
      options,
      tests: options.test,
      upgrade,
      renew,
      onLocked,
    });
  },
});
