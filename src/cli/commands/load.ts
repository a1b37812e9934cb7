import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { selectInstalled } from "../../operations/query/select-installed.ts";
import { isRunTimeEdge } from "../../recipe/environment-traversal.ts";
import { shellCode } from "../../shell/shell-code.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { loadPackages } from "../../store/load-packages.ts";
import { usageError } from "../../system/errors.ts";
import { firstOption, selectionFrom } from "../options/first.ts";
import { jsonOption } from "../options/json.ts";
import { shellOptions, shellOutputOf } from "../output/shell-output.ts";
import { defineCommand } from "../parser/command.ts";

/** Each brings its own when it is loaded. */
function dependenciesOf(roots: readonly ConcreteSpec[]): ConcreteSpec[] {
  const edges = roots.flatMap((root) => root.edges.filter(isRunTimeEdge));
  return [...new Set(edges.map(({ spec }) => spec))];
}

export default defineCommand({
  summary: "Make installed packages usable in this shell",
  group: "Find and use",
  arguments: "[SPEC...]",
  options: {
    ...shellOptions,
    ...firstOption,
    list: { type: "boolean", help: "List the loaded packages, as `find --loaded` does" },
    only: { type: "string", choices: ["package", "dependencies"], help: "Load just that part" },
    json: { ...jsonOption.json, help: "With --list, print JSON" },
  },
  examples: ["tspack load glog", 'eval "$(tspack load --sh glog)"'],
  async run({ options, positionals }, context) {
    if (options.list) {
      const { dispatch } = await import("../parser/dispatch.ts");
      const find = await import("./find.ts");
      const words = ["--loaded", ...(options.json ? ["--json"] : []), "--", ...positionals];
      return dispatch(["find"], find.default, words, context);
    }
    if (options.json) throw usageError("--json needs --list.");
    const specs = specsFromArguments(context, positionals);
    if (specs.length === 0)
      throw usageError("SPEC is missing.", "Usage: tspack load [OPTIONS] SPEC...");
    const roots = new Set<ConcreteSpec>();
    for (const spec of specs) {
      roots.add(await selectInstalled(context, spec, selectionFrom(options)));
    }
    const output = shellOutputOf(context, options, "load", 'eval "$(tspack load --sh SPEC)"');
    const { variables } = context;
    const nodes = options.only === "dependencies" ? dependenciesOf([...roots]) : [...roots];
    const loaded = await loadPackages(variables, nodes, runEnvironmentSourcesOf(context), {
      dependencies: options.only !== "package",
    });
    output.send(shellCode(output.shell, variables, loaded));
  },
});
