import type { YamlNode } from "./yaml/tree.ts";

interface ScopeBase {
  readonly name: string;
  /** Whether edits may go here without the scope being named. */
  readonly writable: boolean;
  /** A copy of something remote, which the next download would overwrite. */
  readonly isDownloaded?: boolean;
  /** Brought in by a lower level's `include`, so that a higher `include::` drops it. */
  readonly included?: boolean;
  /** Edits go here rather than to the scope that includes it. */
  readonly preferred?: boolean;
}

/** One level of configuration. */
export type Scope = ScopeBase &
  (
    | {
        /** A folder with a file for each section; "factory" is one whose files were read at build time. */
        readonly kind: "directory" | "factory";
        readonly path: string;
      }
    | {
        /** One file for all sections. In a "manifest" they stand under `spack:`, beside other keys. */
        readonly kind: "file" | "manifest";
        readonly path: string;
      }
    | {
        readonly kind: "memory";
        /** A mapping of sections. */
        readonly root: YamlNode;
        /** What messages call the place, or the file that `root` is a part of. */
        readonly origin: string;
        readonly path?: undefined;
      }
  );

export function directoryScope(name: string, path: string, writable = true): Scope {
  return { kind: "directory", name, path, writable };
}

/** The config inside a spack.yaml. */
export function manifestScope(name: string, path: string, writable = true): Scope {
  return { kind: "manifest", name, path, writable };
}

/** `root` is a mapping of sections: `fromValue({ config: { build_jobs: 2 } })`, or part of a file. */
export function memoryScope(name: string, root: YamlNode, origin = name): Scope {
  return { kind: "memory", name, root, origin, writable: false };
}
