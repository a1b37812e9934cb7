import { symbolLabel, type ExportedSymbol, type SymbolType } from "../../elf/symbols.ts";
import { unsafe, type Evidence } from "../prediction.ts";

const WORDS: Readonly<Record<SymbolType, string | undefined>> = {
  NOTYPE: undefined,
  FUNC: "function",
  IFUNC: "function",
  OBJECT: "variable",
  COMMON: "variable",
  TLS: "thread-local variable",
};

/** What the symbol tables alone show to be wrong with a new definition. */
export function compareSymbols(
  old: ExportedSymbol,
  next: ExportedSymbol,
  isCopied = false,
): Evidence[] {
  const changed = (how: string): Evidence[] => [
    unsafe("changed-symbol", `${symbolLabel(old)} ${how}.`),
  ];
  const [was, is] = [WORDS[old.type], WORDS[next.type]];
  if (was && is && was !== is) return changed(`changed from a ${was} to a ${is}`);
  if (was?.endsWith("variable") && old.size !== next.size)
    return changed(`changed size from ${old.size} to ${next.size} bytes`);
  if (isCopied && next.isProtected && !old.isProtected)
    return changed("became protected, so program and library would each have their own");
  return [];
}
