/* The names under which headers and Fortran modules would declare a symbol. */

/** Virtual tables, type information, thunks and guards begin so, and then name their class or function. */
const MANGLED_START = /^_Z(?:T[VITSCHW]|T[hvc][n\d_hv]*_|G[VR])?Z?N?[rVKRO]*/;

export interface SourceName {
  /** The function or variable; "operator" for any operator, and the class for what belongs to one. */
  readonly name: string;
  /** The class or namespace around it. */
  readonly owner?: string;
}

/** `Box::side` for _ZNK3geo3Box4sideEv. Undefined for a part of the standard library. */
export function sourceNameOf(symbol: string): SourceName | undefined {
  const [start] = MANGLED_START.exec(symbol) ?? [];
  if (start === undefined) return { name: symbol };
  let rest = symbol.slice(start.length);
  if (/^(S[tabsiod]|9__gnu_cxx)/.test(rest)) return undefined;
  const names: string[] = [];
  const isNested = start.includes("N");
  for (let part; (part = /^(B?)(\d+)/.exec(rest));) {
    const end = part[0].length + Number(part[2]);
    // B starts an ABI tag, such as that of a function which returns a std::string.
    if (!part[1]) names.push(rest.slice(part[0].length, end));
    rest = rest.slice(end);
    if (!isNested) return { name: names[0] };
  }
  if (/^[a-z]/.test(rest)) names.push("operator");
  return { name: names.at(-1) ?? symbol, owner: names.at(-2) };
}
