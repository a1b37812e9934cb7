import { collectGarbage, findGarbage } from "../../install/collect-garbage.ts";
import { formatSpec, SHORT_FORMAT } from "../../spec/format.ts";
import { defineCommand } from "../command.ts";
import { storeOf } from "../parts/store.ts";
import { confirmRemoval, uninstallSettings } from "../removal.ts";
import { queryAnyInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";

export default defineCommand({
  summary: "Remove the packages that nothing needs",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "It keeps what was installed explicitly, and all that this needs to run. With specs, it removes only their matches.",
  options: {
    "keep-build-dependencies": { type: "boolean", short: "b", help: "Keep build tools too" },
    "yes-to-all": { type: "boolean", short: "y", help: "Do not ask" },
    "except-any-environment": {
      type: "boolean",
      short: "E",
      help: "Keep only what environments need",
      unsupported: "refuse",
    },
    "except-environment": {
      type: "list",
      short: "e",
      value: "ENV",
      help: "Keep only what ENV needs",
      unsupported: "refuse",
    },
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const store = storeOf(context);
    const specs = specsFromArguments(context, positionals);
    await store.recover();
    const matching = new Set((await queryAnyInstalled(context, specs)).map(({ hash }) => hash));
    const unused = findGarbage(store, {
      keepBuildDependencies: options["keep-build-dependencies"],
    });
    const garbage = unused.filter(({ hash }) => matching.has(hash));
    if (garbage.length === 0) return terminal.status("There are no unused specs");
    if (!options["yes-to-all"] && !(await confirmRemoval(context, garbage))) return;
    await collectGarbage(garbage, {
      ...uninstallSettings(context),
      onSpared: (node) =>
        terminal.status(`Kept ${formatSpec(node, SHORT_FORMAT)}, which is in use`),
    });
  },
});
