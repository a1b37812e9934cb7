import { TspackError } from "../../system/errors.ts";
import { YamlDocument } from "../yaml/document.ts";
import { EMPTY_MAP, entriesOf, entryOf, sameNode, type YamlNode } from "../yaml/tree.ts";

function changed(root: YamlNode, change: (sections: YamlDocument) => void): YamlNode {
  const tree = { root };
  change(new YamlDocument(tree));
  return tree.root;
}

/**
 * Makes a change that is meant for today's form of `section`. Older forms in it are rewritten only
 * if they are in the way, so `change` may be tried twice.
 */
export function changeInCurrentForm(
  written: YamlNode | undefined,
  section: string,
  translate: (sections: YamlNode) => YamlNode,
  change: (sections: YamlDocument) => void,
): YamlNode | undefined {
  const before = written ?? EMPTY_MAP;
  const own = entriesOf(before).filter(({ key }) => key === section);
  const translated = translate({ kind: "map", entries: own });
  // An older form that would spill into another section is left for `config update`.
  const value =
    entriesOf(translated).length === 1 ? entryOf(translated, section)?.value : undefined;
  const current = value
    ? changed(before, (sections) => sections.change([section], () => value))
    : before;

  const wanted = changed(current, change);
  if (sameNode(wanted, current)) return written;
  if (sameNode(current, before)) return wanted;
  try {
    const minimal = changed(before, change);
    return sameNode(translate(minimal), translate(wanted)) ? minimal : wanted;
  } catch (error) {
    if (error instanceof TspackError) return wanted;
    throw error;
  }
}
