import { solveOrExplain } from "../../concretize/concretize.ts";
import { formatStatements } from "../../concretize/explain/refusal.ts";
import {
  whyPresent,
  whyVersion,
  type Presence,
  type VersionReason,
} from "../../concretize/explain/why.ts";
import { listOf } from "../../concretize/explain/wording.ts";
import { Inventory } from "../../concretize/inputs/inventory.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { withSolver } from "../../operations/concretize/session.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import type { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";

interface Reasons extends Presence {
  readonly node: ConcreteSpec;
  readonly version: VersionReason;
}

function nodesMatching(root: ConcreteSpec, wanted: Spec): ConcreteSpec[] {
  const nodes = root.traverse({ order: "breadth" });
  const providers = nodes.flatMap(({ edges }) =>
    edges.filter(({ virtuals }) => virtuals.includes(wanted.name ?? "")),
  );
  const matches = nodes.filter(
    (node) =>
      (node.name === wanted.name && node.satisfies(wanted)) ||
      providers.some(({ spec }) => spec === node),
  );
  if (matches.length > 0) return matches;
  const names = nodes.map(({ name }) => name).filter((name) => name !== wanted.name);
  throw new TspackError("NOT_IN_GRAPH", `The graph of ${root.name} has no ${wanted}.`, {
    hint:
      didYouMean(wanted.name ?? "", names) ??
      `\`tspack spec ${root.name} ^${wanted}\` shows what it would take, or why it cannot.`,
  });
}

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
  arguments: "SPEC... DEPENDENCY",
  examples: ["tspack why hdf5 perl", "tspack why py-scipy ^python@3.12 py-numpy"],
  options: {
    json: { type: "boolean", short: "j", help: "Print the reasons as JSON" },
    ...concretizerOptions,
  },
  async run({ options, positionals }, context) {
    const specs = specsFromArguments(context, positionals);
    if (specs.length !== 2)
      throw usageError(
        "`tspack why` takes one spec and one of its dependencies.",
        "For example: tspack why hdf5+mpi perl",
      );
    const reasons = await withSolver(
      context,
      specs.slice(0, 1),
      { options },
      async (setting, request, solveOptions) => {
        const answer = await solveOrExplain(setting, request, solveOptions);
        const root = answer.roots[0] as ConcreteSpec;
        const inventory = new Inventory(setting, request);
        return nodesMatching(root, specs[1]).map((node): Reasons => ({
          node,
          ...whyPresent(inventory, root, node),
          version: whyVersion(inventory, answer, node, solveOptions),
        }));
      },
    );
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
