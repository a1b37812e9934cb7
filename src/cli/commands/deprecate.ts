import { storeOf } from "../../context/store.ts";
import { deprecate, planDeprecations, type Deprecation } from "../../install/deprecate.ts";
import { concretizeSpecs } from "../../operations/concretize/concretize.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { hooksOf } from "../../operations/install/hooks.ts";
import { install } from "../../operations/install/install.ts";
import { selectInstalled } from "../../operations/query/select-installed.ts";
import { labelOf } from "../../spec/format.ts";
import { countOf } from "../../system/count-of.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { yesOption } from "../options/yes.ts";
import { defineCommand } from "../parser/command.ts";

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
    requireAtMostOne(options, ["dependencies", "noDependencies"]);
    requireAtMostOne(options, ["installDeprecator", "noInstallDeprecator"]);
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
    const [replacement] = options.installDeprecator
      ? await concretizeSpecs(context, [specs[1]])
      : [await selectInstalled(context, specs[1])];
    const plan = planDeprecations({ node, replacement }, !options.noDependencies, store);
    if (!options.yesToAll) {
      for (const deprecation of plan) terminal.print(`    ${describe(deprecation)}`);
      if (!(await terminal.confirm(`Deprecate ${countOf(plan.length, "package")}?`))) {
        terminal.status("Nothing was deprecated");
        return 1;
      }
    }
    if (options.installDeprecator) await install(context, { roots: [replacement] });
    await context.interruptible(async (signal) => {
      const onDeprecated = (done: Deprecation): void =>
        terminal.status(`Deprecated ${describe(done)}`);
      for (const deprecation of plan)
        await deprecate(deprecation, { store, hooks: hooksOf(context), signal, onDeprecated });
    });
  },
});
