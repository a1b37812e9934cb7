import { unknown, type Evidence } from "../prediction.ts";
import type { HeaderKind, Headers } from "./headers.ts";
import { namesRelease } from "./release-numbers.ts";

/** The library's debug information, or else `compareDeclarations`, answers for these. */
const COMPARED_ELSEWHERE = ["declaration", "directive", "enum"];
const SHORT_TEXT = 40;

/** Whether a consumer may have compiled a declaration in, and nothing else has checked it. */
export type Matters = (kind: HeaderKind, name: string) => boolean;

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
    if (kind === "calling convention" || COMPARED_ELSEWHERE.includes(kind)) continue;
    for (const [name, texts] of names) {
      const now = next.textsOf(kind, name);
      const kept = [...(now ?? [])].filter((text) => texts.has(text));
      // The branches of an #if may have traded values.
      const lost = [...texts].filter((text, index) =>
        kind === "macro" && kept.length === texts.size ? kept[index] !== text : !now?.has(text),
      );
      if (lost.length === 0 || namesRelease(kind, name, old) || !matters(kind, name)) continue;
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
