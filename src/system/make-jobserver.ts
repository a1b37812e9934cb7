import { readlinkSync, statSync } from "node:fs";

/** The pipe of tokens of a make that runs this process. */
export interface OuterJobserver {
  /** Any process of this user can open it. */
  readonly path: string;
  /** Whether it is a file of its own, which a sandbox can be shown. */
  readonly isNamed: boolean;
  /** What `make -j` was given, if it says. */
  readonly jobs: number | undefined;
}

/** Make names its descriptors even to a command that it closes them for, where Node reuses them. */
function isInherited(descriptor: string): boolean {
  try {
    const [own, parents] = ["self", process.ppid].map((pid) =>
      readlinkSync(`/proc/${pid}/fd/${descriptor}`),
    );
    return own === parents;
  } catch {
    return false;
  }
}

/** Reads MAKEFLAGS, in which the last mention counts. */
export function outerJobserver(makeFlags = ""): OuterJobserver | undefined {
  const [flags] = makeFlags.split(" -- ");
  const lastOf = (pattern: RegExp): string | undefined => [...flags.matchAll(pattern)].at(-1)?.[1];
  const address = lastOf(/--jobserver-(?:auth|fds)=(\S+)/g) ?? "";
  const isNamed = address.startsWith("fifo:");
  const descriptor = /^(\d+),\d+$/.exec(address)?.[1];
  if (!isNamed && !(descriptor && isInherited(descriptor))) return undefined;
  const path = isNamed ? address.slice("fifo:".length) : `/proc/${process.pid}/fd/${descriptor}`;
  if (!statSync(path, { throwIfNoEntry: false })?.isFIFO()) return undefined;
  return { path, isNamed, jobs: Number(lastOf(/(?:^|\s)-j(\d+)/g)) || undefined };
}
