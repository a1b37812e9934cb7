import { unknown, type Evidence } from "../prediction.ts";
import type { HeaderKind, Headers } from "./headers.ts";

const RELEASE_WORD =
  /(^|_)(VER(S|SION|NUM)?|PATCH(_?LEVEL)?|REVISION|DATE|COPYRIGHT|PACKAGE_STRING)(_|$)/i;
const RELEASE_PART = /(MAJOR|MINOR|MICRO|RELEASE)_*$/i;
const SHORT_TEXT = 40;

/** Whether a consumer may have compiled a declaration in, and nothing else has checked it. */
export type Matters = (kind: HeaderKind, name: string) => boolean;

/** Whether a name only says which release this is. X_MAJOR does beside X_MINOR; ROW_MAJOR does not. */
function namesRelease(
  kind: HeaderKind,
  name: string,
  names: ReadonlyMap<string, unknown>,
): boolean {
  if ((kind !== "macro" && kind !== "constant") || /ABI|SO_?VERSION/i.test(name)) return false;
  const sibling = (part: string): string => name.replace(/MAJOR|MINOR|MICRO|RELEASE/, part);
  return (
    RELEASE_WORD.test(name) ||
    (RELEASE_PART.test(name) && ["MAJOR", "MINOR"].every((part) => names.has(sibling(part))))
  );
}

function change(kind: HeaderKind, name: string, was: string[], is: string[]): Evidence {
  const isShort = [was, is].every((one) => one.length === 1 && one[0].length <= SHORT_TEXT);
  const how = isShort ? ` from \`${was[0]}\` to \`${is[0]}\`` : "";
  return unknown(
    "changed-header",
    `The ${kind} ${name} changed${how}, and may be compiled into the consumer.`,
  );
}

/** The declarations that now mean something else. No binary shows whether those were used. */
export function compareHeaders(old: Headers, next: Headers, matters: Matters): Evidence[] {
  const evidence: Evidence[] = [];
  const conventions = (headers: Headers): string =>
    [...(headers.declarations.get("calling convention")?.values() ?? [])]
      .flatMap((texts) => [...texts])
      .sort()
      .join("\n");
  // GCC leaves the calling convention out of its debug information.
  if (conventions(old) !== conventions(next))
    evidence.push(unknown("changed-header", "A calling convention in the headers changed."));
  for (const [kind, names] of old.declarations) {
    if (kind === "calling convention") continue;
    for (const [name, texts] of names) {
      const now = next.textsOf(kind, name);
      const kept = [...(now ?? [])].filter((text) => texts.has(text));
      // The branches of an #if may have traded values.
      const lost = [...texts].filter((text, index) =>
        kind === "macro" && kept.length === texts.size ? kept[index] !== text : !now?.has(text),
      );
      if (lost.length === 0 || namesRelease(kind, name, names) || !matters(kind, name)) continue;
      if (now)
        evidence.push(
          change(
            kind,
            name,
            lost,
            [...now].filter((text) => !texts.has(text)),
          ),
        );
      // An include guard or a feature flag leaves nothing in its user.
      else if (lost.some((text) => text !== ""))
        evidence.push(unknown("changed-header", `The ${kind} ${name} is gone from the headers.`));
    }
  }
  return evidence;
}
