import { formatStatements } from "../../concretize/explain/refusal.ts";
import { listOf } from "../../concretize/explain/wording.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { explainDependency, type Reasons } from "../../operations/concretize/why.ts";
import { usageError } from "../../system/errors.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import type { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";

function print({ node, chain, otherDependents, version }: Reasons, terminal: Terminal): void {
  const heading = (text: string): void => terminal.print(terminal.paint("bold", text));
  const others =
    otherDependents.length > 0
      ? [{ text: `Also needed by ${listOf(otherDependents, "and", 8)}`, isDetail: true }]
      : [];
  heading(
    `${node.name}@${node.version} is ${chain.length === 0 ? "what you asked for." : "in the graph because:"}`,
  );
  for (const line of formatStatements([...chain, ...others])) terminal.print(line);
  heading(`${version.summary}${version.statements.length > 0 ? ":" : "."}`);
  for (const line of formatStatements(version.statements)) terminal.print(line);
}

export default defineCommand({
  summary: "Say why a package is in a spec's graph, and why in that version",
  group: "Build and install",
  arguments: "[SPEC...] DEPENDENCY",
  description: "In an environment it explains the lockfile, and SPEC may be left out.",
  examples: ["tspack why hdf5 perl", "tspack why py-scipy ^python@3.12 py-numpy"],
  options: {
    json: { type: "boolean", short: "j", help: "Print the reasons as JSON" },
    ...concretizerOptions,
  },
  async run({ options, positionals }, context) {
    const specs = specsFromArguments(context, positionals);
    if (specs.length === 0 || specs.length > 2)
      throw usageError(
        "`tspack why` takes one spec and one of its dependencies.",
        "For example: tspack why hdf5+mpi perl",
      );
    const [dependency, root] = specs.toReversed();
    const reasons = await explainDependency(context, { root, dependency, options });
    if (!options.json) return reasons.forEach((one) => print(one, context.terminal));
    const entries = reasons.map(
      ({ node: { name, version, hash }, chain, otherDependents, version: versionReason }) => ({
        name,
        version,
        hash,
        chain,
        otherDependents,
        versionReason,
      }),
    );
    context.terminal.printJson(entries);
  },
});
