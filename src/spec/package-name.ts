import type { ConcreteSpec } from "./concrete-spec.ts";

export interface PackageName {
  readonly name: string;
  readonly version: string;
  readonly hash: string;
}

export const packageName = ({ name, version, hash }: ConcreteSpec): PackageName => ({
  name,
  version: version.toString(),
  hash,
});
