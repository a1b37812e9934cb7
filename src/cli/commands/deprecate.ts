import { deprecate, planDeprecations, type Deprecation } from "../../install/deprecate.ts";
import { labelOf } from "../../spec/format.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { untilInterrupted } from "../interruption.ts";
import { countOf } from "../package-listing.ts";
import { concretizeSpecs } from "../parts/concretize.ts";
import { hooksOf } from "../parts/hooks.ts";
import { installSpecs } from "../parts/install.ts";
import { storeOf } from "../parts/store.ts";
import { selectInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import { yesOption } from "../yes-option.ts";

const describe = ({ node, replacement }: Deprecation): string =>
  `${labelOf(node)} in favor of ${labelOf(replacement)}`;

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
  async run({ options, positionals }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["dependencies", "no-dependencies"]);
    requireAtMostOne(options, ["install-deprecator", "no-install-deprecator"]);
    const specs = specsFromArguments(context, positionals);
    if (specs.length !== 2) {
      throw usageError(
        `\`tspack deprecate\` takes exactly two specs, not ${specs.length}.`,
        "Name the old package, then its replacement.",
      );
    }
    const store = storeOf(context);
    store.checkWritable();
    await store.recover();
    const node = await selectInstalled(context, specs[0], {
      tree: "local",
      statuses: ["installed", "deprecated"],
    });
    const [replacement] = options["install-deprecator"]
      ? await concretizeSpecs(context, [specs[1]])
      : [await selectInstalled(context, specs[1])];
    const plan = planDeprecations({ node, replacement }, !options["no-dependencies"], store);
    if (!options["yes-to-all"]) {
      for (const deprecation of plan) terminal.print(`    ${describe(deprecation)}`);
      if (!(await terminal.confirm(`Deprecate ${countOf(plan.length, "package")}?`))) {
        terminal.status("Nothing was deprecated");
        return 1;
      }
    }
    if (options["install-deprecator"]) await installSpecs(context, [replacement]);
    await untilInterrupted(async (signal) => {
      const onDeprecated = (done: Deprecation): void =>
        terminal.status(`Deprecated ${describe(done)}`);
      for (const deprecation of plan)
        await deprecate(deprecation, { store, hooks: hooksOf(context), signal, onDeprecated });
    });
  },
});
