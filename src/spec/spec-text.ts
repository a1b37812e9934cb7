import { legacyCompilerName } from "./compiler-names.ts";
import { flagsText } from "./flags.ts";
import { quoteValue } from "./quoting.ts";
import { compareText } from "./sorting.ts";
import type { Spec, SpecEdge } from "./spec.ts";
import { variantsText } from "./variant.ts";

const BARE_SETTING = /^(?!=)[\w+*.,:=%^~/-]+$/;

/** Whether a "/hash" written right after `text` would be read as part of a value or git ref. */
function swallowsHash(text: string): boolean {
  const space = text.lastIndexOf(" ");
  const word = text.slice(space + 1);
  return space >= 0 ? word.includes("=") : /[@,]git\.[\w./-]*$/.test(word);
}

function setting(key: string, value: string | undefined): string {
  if (value === undefined) return "";
  return ` ${key}=${BARE_SETTING.test(value) ? value : quoteValue(value)}`;
}

function nodeText(spec: Spec, name: string | undefined, qualified: boolean): string {
  let text = name ?? "";
  if (name && qualified && spec.namespace) text = `${spec.namespace}.${name}`;
  if (!spec.versions.isAny) text += `@${spec.versions}`;
  text += flagsText(spec.flags);
  if (spec.variants.size > 0) text += variantsText(spec.variants.values());
  if (!name) text += setting("namespace", spec.namespace);
  text += setting("platform", spec.platform) + setting("os", spec.os);
  text += setting("target", spec.target);
  if (spec.hash) text += `${swallowsHash(text) ? " " : ""}/${spec.hash}`;
  return text.trim();
}

function edgeText(edge: SpecEdge, sigil: string, qualified: boolean): string {
  const { name } = edge.spec;
  const virtuals = edge.virtuals.join(",");
  const attributes: string[] = [];
  if (edge.when) {
    const when = quoteValue(specText(edge.when, qualified));
    attributes.push(/^["']/.test(when) ? `when=${when}` : `when='${when}'`);
  }
  if (edge.types.length > 0) attributes.push(`deptypes=${edge.types.join(",")}`);
  if (virtuals && !name) attributes.push(`virtuals=${virtuals}`);
  const opening = attributes.length > 0 ? `${sigil}[${attributes.join(" ")}] ` : sigil;
  const node = nodeText(
    edge.spec,
    name && sigil !== "^" ? legacyCompilerName(name) : name,
    qualified,
  );
  if (name) return opening + (virtuals && `${virtuals}=`) + node;
  // Without the star, a leading key=value would be read as virtual=provider.
  return opening + (/^[@+~]/.test(node) ? "" : "*") + node;
}

/** The canonical text of a spec: the root, its `%` edges, then each `^` edge with its own. */
export function specText(spec: Spec, qualified: boolean): string {
  const root = nodeText(spec, spec.name, qualified);
  return spec.edges.length === 0 ? root : [root, ...edgeTexts(spec, qualified)].join(" ").trim();
}

function edgeTexts(spec: Spec, qualified: boolean): string[] {
  const edges = spec.edges.toSorted(
    (a, b) => compareText(a.spec.name ?? "", b.spec.name ?? "") || +b.direct - +a.direct,
  );
  const direct = edges
    .filter((edge) => edge.direct)
    .map((edge) => edgeText(edge, edge.propagate ? "%%" : "%", qualified));
  // Only a `^` node can be followed by edges of its own, so a `%` node that has some is repeated.
  const transitive = edges
    .filter((edge) => !edge.direct || edge.spec.edges.length > 0)
    .flatMap((edge) => [edgeText(edge, "^", qualified), ...edgeTexts(edge.spec, qualified)]);
  return [...direct, ...transitive];
}
