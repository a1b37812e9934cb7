import { basename, isAbsolute } from "node:path";
import type { Entry } from "../../elf/dwarf/entry.ts";
import type { Headers } from "../headers/headers.ts";
import { plainName, qualifiedName, type DebugInfo } from "./debug-info.ts";
import { virtualFunctionsOf } from "./type-shapes.ts";

const SOURCE_FILE = /\.(c|cc|cpp|cxx|C)$/;

/** The little that is kept of a consumer's debug information. */
export interface ConsumerFacts {
  readonly isThorough: boolean;
  readonly names: ReadonlySet<string>;
  readonly enumerators: ReadonlyMap<string, number | undefined>;
  readonly records: ReadonlyMap<string, { size: number | undefined; isPolymorphic: boolean }>;
}

export function consumerFacts({
  isThorough,
  names,
  enumerators,
  records,
}: DebugInfo): ConsumerFacts {
  const summaries = [...records].map(([name, record]) => {
    const isPolymorphic = virtualFunctionsOf(record).length > 0;
    return [name, { size: record.size, isPolymorphic }] as const;
  });
  return { isThorough, names, enumerators, records: new Map(summaries) };
}

/** What the consumers' code can have been compiled with, as far as anything shows. */
export class ConsumerKnowledge {
  constructor(
    private readonly consumers: readonly ConsumerFacts[],
    /** Whether their debug information covers all their code, so that what it lacks is unused. */
    readonly isComplete: boolean,
    readonly headers: Headers,
  ) {}

  mentions(name: string): boolean {
    return this.consumers.some(({ names }) => names.has(plainName(name)));
  }

  hasEnumerator(name: string, value: number | undefined): boolean {
    return this.consumers.some(
      ({ enumerators }) => enumerators.has(name) && enumerators.get(name) === value,
    );
  }

  defines(record: Entry): boolean {
    const name = qualifiedName(record) ?? "";
    return this.consumers.some(({ records }) => records.get(name)?.size === record.size);
  }

  derivesOrCalls(name: string): boolean {
    return this.consumers.some(({ records }) => records.get(name)?.isPolymorphic);
  }

  /** Whether the package's own headers define it. */
  isPublished(record: Entry): boolean {
    const name = plainName(qualifiedName(record) ?? "");
    const { headers } = this;
    return headers.fileNames.has(basename(record.file ?? "")) || !!headers.textsOf("type", name);
  }

  /** Whether the library keeps its layout to itself, so that consumers hold only pointers to it. */
  readonly isOpaque = (record: Entry): boolean => {
    const { file } = record;
    if (file === undefined || this.defines(record) || this.isPublished(record)) return false;
    if (this.headers.fileNames.size === 0)
      return this.isComplete && SOURCE_FILE.test(file) && virtualFunctionsOf(record).length === 0;
    const isOfDependency =
      isAbsolute(file) && file.includes("/include/") && !file.includes("/spack-src/");
    return !isOfDependency;
  };
}
