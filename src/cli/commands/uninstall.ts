import { nodesAsJson } from "../../operations/query/find.ts";
import { uninstallPackages } from "../../operations/uninstall/uninstall.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { jsonOption } from "../options/json.ts";
import { yesOption } from "../options/yes.ts";
import { confirmRemoval } from "../output/confirm-packages.ts";
import { reportingAside } from "../output/terminal-reporter.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Remove installed packages",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "It refuses a package that another needs to run, or that another environment uses. `gc` removes what nothing needs.",
  options: {
    all: { type: "boolean", short: "a", help: "Remove every match; without a spec, every package" },
    dependents: { type: "boolean", short: "R", help: "Remove the packages that need it too" },
    force: { type: "boolean", short: "f", help: "Remove it even if others need it" },
    ...yesOption,
    remove: { type: "boolean", help: "Also take it out of the active environment" },
    ...jsonOption,
    origin: {
      type: "string",
      value: "ORIGIN",
      help: "Only records of this origin",
      unsupported: "refuse",
    },
  },
  examples: ["tspack uninstall glog", "tspack uninstall -y --all --dependents zlib@:1.2"],
  changes: true,
  async run({ options, positionals }, outer) {
    const context = options.json ? reportingAside(outer) : outer;
    const confirm = options.yesToAll
      ? undefined
      : (nodes: readonly ConcreteSpec[]) => confirmRemoval(context, nodes);
    const removed = await uninstallPackages(context, positionals, { ...options, confirm });
    if (options.json) outer.terminal.printJson({ packages: nodesAsJson(removed) });
  },
});
