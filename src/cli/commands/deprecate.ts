import type { Deprecation } from "../../install/deprecate.ts";
import { deprecateInstalled, describeDeprecation } from "../../operations/administer/deprecate.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { countOf } from "../../system/count-of.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { yesOption } from "../options/yes.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Replace an installation by a link to another",
  group: "Administer",
  arguments: "SPEC...",
  description:
    "It takes two specs: the old package, then its replacement. What was built against the old one uses the new one from then on, so the two must be binary compatible.",
  options: {
    ...yesOption,
    dependencies: { type: "boolean", short: "d", help: "Its link dependencies too (the default)" },
    "no-dependencies": { type: "boolean", short: "D", help: "Only the package itself" },
    "install-deprecator": {
      type: "boolean",
      short: "i",
      help: "Solve and install the replacement",
    },
    "no-install-deprecator": {
      type: "boolean",
      short: "I",
      help: "The replacement is installed already (the default)",
    },
    "link-type": {
      type: "string",
      short: "l",
      choices: ["soft", "hard"],
      help: "The link is always symbolic",
      unsupported: "warn",
    },
  },
  examples: ["tspack deprecate --install-deprecator openssl@3.0.7 openssl@3.0.8"],
  changes: true,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["dependencies", "noDependencies"]);
    requireAtMostOne(options, ["installDeprecator", "noInstallDeprecator"]);
    const specs = specsFromArguments(context, positionals);
    if (specs.length !== 2) {
      throw usageError(
        `\`tspack deprecate\` takes exactly two specs, not ${specs.length}.`,
        "Name the old package, then its replacement.",
      );
    }
    const confirm = (plan: readonly Deprecation[]): Promise<boolean> => {
      for (const deprecation of plan) terminal.print(`    ${describeDeprecation(deprecation)}`);
      return terminal.confirm(`Deprecate ${countOf(plan.length, "package")}?`);
    };
    const done = await deprecateInstalled(context, specs[0], specs[1], {
      withDependencies: !options.noDependencies,
      installReplacement: options.installDeprecator,
      confirm: options.yesToAll ? undefined : confirm,
    });
    if (done.length > 0) return 0;
    terminal.status("Nothing was deprecated");
    return 1;
  },
});
