import { removeUnused } from "../../operations/uninstall/gc.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { yesOption } from "../options/yes.ts";
import { confirmRemoval } from "../output/confirm-packages.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Remove the packages that nothing needs",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "It keeps what was installed explicitly, the roots of environments, and all that these need to run. With specs, it removes only their matches.",
  options: {
    "keep-build-dependencies": { type: "boolean", short: "b", help: "Keep build tools too" },
    "keep-states": {
      type: "integer",
      minimum: 0,
      value: "N",
      help: "Keep N earlier states of each environment, for `env rollback` (3)",
    },
    ...yesOption,
    "except-any-environment": {
      type: "boolean",
      short: "E",
      help: "Keep only what those of `env list` and the active environment need",
    },
    "except-environment": {
      type: "list",
      short: "e",
      value: "ENV",
      help: "Keep only what ENV needs",
    },
  },
  examples: ["tspack gc", "tspack gc -y --keep-build-dependencies", "tspack gc -E"],
  changes: true,
  async run({ options, positionals }, context) {
    const confirm = options.yesToAll
      ? undefined
      : (nodes: readonly ConcreteSpec[]) => confirmRemoval(context, nodes);
    await removeUnused(context, positionals, { ...options, confirm });
  },
});
