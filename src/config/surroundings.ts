import type { Host } from "../spec/host.ts";
import type { SourceLocation, Warn } from "../system/errors.ts";

/** An include that has to be downloaded, and the file or folder where it is then kept. */
export type RemoteInclude = { readonly destination: string } & (
  | { readonly url: string; readonly sha256: string }
  | {
      readonly git: string;
      readonly branch?: string;
      readonly tag?: string;
      readonly commit?: string;
    }
);

/** What config depends on besides its files. */
export interface Surroundings {
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly workingDirectory: string;
  /** The active environment's folder, which `$env` stands for. */
  readonly environmentDirectory?: string;
  /** Called only when a file asks about the machine. */
  readonly host: () => Host;
  readonly warn: Warn;
  /** Returns once the include is in place, or throws. */
  readonly fetchInclude: (include: RemoteInclude, source: SourceLocation) => void;
}
