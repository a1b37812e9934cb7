import { TspackError } from "../system/errors.ts";
import { assignedValue, splitAssignment, type Assignment } from "./assignment.ts";
import type { Config } from "./config.ts";
import { YamlDocument } from "./yaml/document.ts";
import { booleanOf, entryOf, itemsOf, sameNode, textOf, type YamlNode } from "./yaml/tree.ts";

function matches(present: YamlNode, wanted: YamlNode): boolean {
  const truth = booleanOf(textOf(present) ?? "");
  return (
    sameNode(present, wanted) || (truth !== undefined && truth === booleanOf(textOf(wanted) ?? ""))
  );
}

/** The text after the last colon may be a key, items of a list, or the value of the last key. */
function removeFrom(sections: YamlDocument, assignment: Assignment): boolean {
  const path = assignment.keys.map(({ key }) => key);
  const node = sections.node(path);
  if (assignment.rest === "") return sections.remove(path);
  const value = assignedValue(assignment);
  const key = textOf(value) ?? assignment.rest;
  if (entryOf(node, key)) return sections.remove([...path, key]);
  const wanted = value.kind === "list" ? value.items : [value];
  if (node?.kind !== "list")
    return node !== undefined && wanted.some((x) => matches(node, x)) && sections.remove(path);
  if (!wanted.every((x) => itemsOf(node).some((item) => matches(item, x)))) return false;
  const items = node.items.filter((item) => !wanted.some((x) => matches(item, x)));
  sections.change(path, () => ({ ...node, items }));
  return true;
}

/** Removes a key, or items of a list, from one scope. Returns the file's path. */
export function removeFromScope(
  config: Config,
  scopeName: string | undefined,
  text: string,
): string {
  const assignment = splitAssignment(text);
  const { section } = assignment;
  const scope = config.scopeNamed(scopeName);
  return config.editCurrentForm(scope, section, {}, (sections) => {
    if (removeFrom(sections, assignment)) return;
    const holders = config.scopes.filter((other) =>
      config.reader
        .read(other, section)
        .some((root) => removeFrom(new YamlDocument({ root }), assignment)),
    );
    const holder = holders.at(-1);
    let hint = `\`tspack config blame ${section}\` shows what is set, and where.`;
    if (holder?.kind === "factory")
      hint = "It is a factory setting: override it with `tspack config add`.";
    else if (holder?.writable)
      hint = `The scope "${holder.name}" has it: add --scope ${holder.name}.`;
    throw new TspackError("NO_SUCH_SETTING", `The scope "${scope.name}" does not have ${text}.`, {
      hint,
    });
  });
}
