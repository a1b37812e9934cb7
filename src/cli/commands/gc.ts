import { collectGarbage, findGarbage } from "../../install/collect-garbage.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { defineCommand } from "../command.ts";
import { updateViews } from "../environment/views.ts";
import { rootsKeptByGc } from "../kept-by-gc.ts";
import { environmentOf } from "../parts/environment.ts";
import { storeOf } from "../parts/store.ts";
import { confirmRemoval, removing } from "../removal.ts";
import { queryAnyInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import { yesOption } from "../yes-option.ts";

export default defineCommand({
  summary: "Remove the packages that nothing needs",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "It keeps what was installed explicitly, the roots of environments, and all that these need to run. With specs, it removes only their matches.",
  options: {
    "keep-build-dependencies": { type: "boolean", short: "b", help: "Keep build tools too" },
    ...yesOption,
    "except-any-environment": {
      type: "boolean",
      short: "E",
      help: "Keep only what environments need",
    },
    "except-environment": {
      type: "list",
      short: "e",
      value: "ENV",
      help: "Keep only what ENV needs",
    },
  },
  examples: ["tspack gc", "tspack gc -y --keep-build-dependencies", "tspack gc -E"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const store = storeOf(context);
    const specs = specsFromArguments(context, positionals);
    await store.recover();
    const except = { any: options["except-any-environment"], named: options["except-environment"] };
    const statuses = ["installed", "deprecated"] as const;
    const hashes = store.query(undefined, { statuses }).map(({ hash }) => hash);
    const matching = new Set(
      (await queryAnyInstalled(context, specs, { hashes, statuses })).map(({ hash }) => hash),
    );
    const unused = findGarbage(store, {
      roots: rootsKeptByGc(context, except),
      keepBuildDependencies: options["keep-build-dependencies"],
    });
    const garbage = unused.filter(({ hash }) => matching.has(hash));
    const onSpared = (node: ConcreteSpec, reason: string): void =>
      terminal.status(`Kept ${labelOf(node)}, which is ${reason}`);
    if (garbage.length === 0) terminal.status("There are no unused specs.");
    else if (!options["yes-to-all"] && !(await confirmRemoval(context, garbage))) return;
    else await removing(context, (settings) => collectGarbage(garbage, { ...settings, onSpared }));
    // Also with nothing to collect: a run that was killed may have left the view behind the store.
    if (environmentOf(context)) await updateViews(context);
  },
});
