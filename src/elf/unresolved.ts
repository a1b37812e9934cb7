import { relative } from "node:path";
import type { Warn } from "../system/errors.ts";
import { binariesIn } from "./binary.ts";
import { MissingSymbols } from "./bindings.ts";
import { Loader } from "./loader.ts";

/** What would keep the programs of `prefix` from running. A library may lean on whoever loads it. */
export function unresolvedIn(prefix: string, warn: Warn): string[] {
  const [loader, missingSymbols] = [new Loader(), new MissingSymbols()];
  return binariesIn(prefix, warn).flatMap(({ path, isProgram }) => {
    const closure = loader.load(path);
    const names = closure.missingLibraries.map(({ name }) => name);
    if (isProgram && names.length === 0)
      names.push(...missingSymbols.in(closure).map(({ symbol }) => symbol.name));
    return names.length > 0
      ? `${relative(prefix, path)} lacks ${names.slice(0, 3).join(", ")}`
      : [];
  });
}
