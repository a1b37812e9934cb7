import { realpathSync } from "node:fs";
import type { BinaryFile } from "../../elf/binary-files.ts";
import type { Inspector } from "../inspector.ts";
import { unknown, type Evidence } from "../prediction.ts";
import { compareLoading } from "./compare-loading.ts";
import { compareStaticCode } from "./static-code.ts";
import type { Swap } from "./swap.ts";
import {
  archiveReaches,
  compareReach,
  interfaceOf,
  scriptReaches,
  unlinkedReaches,
  type Reach,
} from "./unlinked-uses.ts";
import { Usages, type Usage } from "./usage.ts";

export interface Linking {
  readonly evidence: readonly Evidence[];
  readonly usages: readonly Usage[];
  /** The consumers' binaries that reach the original, however indirectly. */
  readonly users: readonly BinaryFile[];
}

/** All that the symbol tables show. Without consumers, every exported symbol counts as used. */
export function compareLinking(
  inspector: Inspector,
  swap: Swap,
  consumerPrefixes: readonly string[],
): Linking {
  const consumers = consumerPrefixes.map((prefix) => inspector.contentsOf(realpathSync(prefix)));
  const own = inspector.contentsOf(swap.original);
  const libraries = own.binaries.filter(({ binary }) => !binary.isProgram);
  const binaries = new Set(consumers.flatMap((one) => one.binaries));
  const evidence = [...consumers, own]
    .flatMap(({ problems }) => problems)
    .map((problem) => unknown("not-checked", problem));
  const usages = new Usages();
  const users: BinaryFile[] = [];
  const reaches: Reach[] = [];

  for (const file of binaries) {
    const before = swap.before.load(file.binary.path);
    const unlinked = unlinkedReaches(before, libraries);
    const isLinked = before.objects.some((one) => swap.isOriginal(one.file));
    if (isLinked || unlinked.length > 0) users.push(file);
    reaches.push(...unlinked);
    if (!isLinked) continue;
    const loading = { swap, before, after: swap.after.load(file.binary.path) };
    evidence.push(...compareLoading(loading, usages, (one) => binaries.has(one)));
  }

  const archives = consumers.flatMap((one) => one.archives);
  reaches.push(
    ...archives.flatMap((path) => archiveReaches(path, libraries)),
    ...consumers.flatMap((one) => one.scripts).flatMap((path) => scriptReaches(path, libraries)),
  );
  evidence.push(...compareStaticCode(swap, own.archives, [...binaries], archives));

  if (users.length === 0) {
    const isCertain = consumerPrefixes.length === 0;
    for (const library of libraries)
      reaches.push({
        library,
        symbols: interfaceOf(library),
        how: "the original exports",
        isCertain,
      });
    if (!isCertain || libraries.length === 0) {
      const message =
        libraries.length === 0
          ? "Found no shared library of the original to compare."
          : "No binary of the consumer loads a library of the original.";
      const why = "It may be linked statically, run as a program or used from a script.";
      evidence.push(unknown("not-checked", `${message} ${why}`));
    }
  }
  evidence.push(...reaches.flatMap((reach) => compareReach(swap, reach, usages)));
  return { evidence, usages: usages.all, users };
}
