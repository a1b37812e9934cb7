import { overrideSpec } from "../spec/override-spec.ts";
import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { usageError } from "../system/errors.ts";
import { assignedValue, splitAssignment } from "./assignment.ts";
import type { Config } from "./config.ts";
import { parseSpecFrom } from "./externals.ts";
import type { Scope } from "./scope.ts";
import { nodeAt, textOf, type YamlNode } from "./yaml/tree.ts";

function mapRequiredSpecs(
  node: YamlNode,
  change: (text: string, line?: number) => string,
): YamlNode {
  if (node.kind === "scalar") return { ...node, text: change(node.text, node.line) };
  if (node.kind === "list")
    return { ...node, items: node.items.map((item) => mapRequiredSpecs(item, change)) };
  const entries = node.entries.map((entry) =>
    ["spec", "one_of", "any_of"].includes(entry.key)
      ? { ...entry, value: mapRequiredSpecs(entry.value, change) }
      : entry,
  );
  return { ...node, entries };
}

/**
 * Makes `packages:NAME:require:SPEC` hold: rewrites each requirement that contradicts it, in
 * whichever scope it stands, or else adds it. Returns the files that say so.
 */
export function changeRequirement(
  config: Config,
  text: string,
  options: { scope?: string; match?: Spec },
): string[] {
  const assignment = splitAssignment(text);
  const [section, name, key] = assignment.keys.map((step) => step.key);
  const written = textOf(assignedValue(assignment));
  if (section !== "packages" || key !== "require" || written === undefined) {
    throw usageError(
      "`config change` changes requirements only.",
      "Write packages:NAME:require:SPEC, or use `tspack config add`.",
    );
  }
  const wanted = parseSpec(written).with({ name: undefined });
  const candidates = options.scope
    ? [config.scopeNamed(options.scope)]
    : config.scopes.filter((scope) => scope.writable);
  const holders = candidates.filter((scope: Scope) =>
    nodeAt(config.node("packages", scope), [name, key]),
  );

  const changed = new Set<string>();
  for (const scope of holders) {
    const file = config.fileOf(scope, "packages");
    const rewrite = (requirement: string, line?: number): string => {
      const spec = parseSpecFrom(requirement, { file, line });
      const named = spec.with({ name });
      if (named.intersects(wanted) || (options.match && !named.satisfies(options.match)))
        return requirement;
      changed.add(file);
      return overrideSpec(spec, wanted).toQualifiedString();
    };
    config.editCurrentForm(scope, "packages", {}, (sections) =>
      sections.change([section, name, key], (node) => node && mapRequiredSpecs(node, rewrite)),
    );
  }
  if (changed.size > 0) return [...changed];
  const file = config.edit("packages", options.scope ?? holders.at(-1)?.name, (packages) => {
    const isThere = [packages.get([name, key])].flat().includes(written);
    if (!isThere) packages.append([name, key], written, { first: true });
  });
  return [file];
}
