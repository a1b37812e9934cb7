/* The text of a package.py that Spack's `package_hash` covers. The Python host prints it. */
import { createHash } from "node:crypto";
import { base32 } from "../spec/node-hash.ts";
import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { TspackError } from "../system/errors.ts";
import type { CanonicalPiece, MethodPiece } from "./metadata.ts";

type Satisfies = (condition: Spec) => boolean;

/** Null where only running the recipe can tell. */
function truthOf(condition: string | boolean | null, satisfies: Satisfies): boolean | null {
  if (typeof condition !== "string") return condition;
  try {
    return satisfies(parseSpec(condition));
  } catch (error) {
    if (error instanceof TspackError) return null;
    throw error;
  }
}

/** Of the definitions of one method, those that may run. A sure one ousts the default. */
function possibleAmong(namesakes: readonly MethodPiece[], satisfies: Satisfies): MethodPiece[] {
  const possible = namesakes
    .map((piece) => ({ piece, truths: piece.when.map((each) => truthOf(each, satisfies)) }))
    .filter(({ truths }) => !truths.includes(false));
  const hasDefault = namesakes[0].when.length === 0;
  const sure = hasDefault && possible.slice(1).find(({ truths }) => !truths.includes(null));
  return (sure ? [sure] : possible).map(({ piece }) => piece);
}

/** The text for one spec, without the `@when` methods that it rules out. */
export function canonicalSource(pieces: readonly CanonicalPiece[], satisfies: Satisfies): string {
  const methods = pieces.filter((piece) => typeof piece !== "string");
  const kept = [...new Set(methods.map(({ method }) => method))].flatMap((name) =>
    possibleAmong(
      methods.filter(({ method }) => method === name),
      satisfies,
    ),
  );
  return pieces
    .map((piece) => (typeof piece === "string" ? piece : kept.includes(piece) ? piece.text : ""))
    .join("")
    .replace(/^\n+(?=.)/, "");
}

/** What `spack pkg hash` prints. */
export function canonicalDigest(
  source: string | readonly CanonicalPiece[],
  satisfies: Satisfies,
): string {
  if (typeof source === "string") return source;
  return base32(createHash("sha1").update(canonicalSource(source, satisfies)).digest());
}

/** For the index: the digest alone, if it is the same for every spec. */
export function condensed(pieces: readonly CanonicalPiece[]): string | readonly CanonicalPiece[] {
  return pieces.length === 1 ? canonicalDigest(pieces, () => false) : pieces;
}
