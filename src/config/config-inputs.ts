import type { Host } from "../spec/host.ts";
import type { TspackError, Warn } from "../system/errors.ts";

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

/** Config is read synchronously, so its remote includes are fetched beforehand. */
export interface IncludeFetches {
  /** While this is set, an include that is due throws `IncludeDue`, even if there is a copy. */
  isFetching: boolean;
  /** By destination, each include that was tried, with its failure if any. */
  readonly outcomes: Map<string, TspackError | undefined>;
}

/** What config depends on besides its files. */
export interface ConfigInputs {
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly workingDirectory: string;
  /** The active environment's folder, which `$env` stands for. */
  readonly environmentDirectory?: string;
  /** Called only when a file asks about the machine. */
  readonly host: () => Host;
  readonly warn: Warn;
  /** Whether what would be ignored, such as an unknown key, is an error rather than a warning. */
  readonly isStrict?: boolean;
  readonly includeFetches?: IncludeFetches;
}
