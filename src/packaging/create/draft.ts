import { templateOfUrl } from "../../recipe/url-version.ts";
import type { VersionEntry } from "../releases/version-entry.ts";
import type { SourceFacts } from "./inspect-sources.ts";

/** All that is known about a package whose recipe is yet to be written. */
export interface Draft extends SourceFacts {
  readonly name: string;
  /** One release: its address, and its version if the address shows that. */
  readonly example?: { readonly url: string; readonly version?: string };
  readonly versions: readonly VersionEntry[];
}

export function urlTemplateOf({ url, version }: NonNullable<Draft["example"]>): string {
  return version === undefined ? url : templateOfUrl(url, version);
}

/** A forge's page for the project. Other addresses do not lead to one. */
export function homepageOf({ example }: Draft): string | undefined {
  const forge =
    /^https:\/\/(?:(?:github\.com|codeberg\.org|bitbucket\.org)\/[^/]+\/[^/]+|[^@]+?(?=\/-\/))/;
  return forge.exec(example?.url ?? "")?.[0];
}
