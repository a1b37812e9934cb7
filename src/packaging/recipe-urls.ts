/* How well names and versions are guessed from the addresses that recipes have. */
import type { RecipeMetadata } from "../recipe/metadata.ts";
import { versionInUrl } from "../recipe/url-version.ts";
import { guessName } from "./guess-name.ts";

export interface JudgedUrl {
  readonly package: string;
  readonly url: string;
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly nameIsRight: boolean;
  readonly versionIsRight: boolean;
}

/** These come from the build system, which no address shows. */
const FAMILY_PREFIX = /^(py|r|perl|ruby|lua|tcl|octave)-/;

/** Addresses spell 1.2.3 as 1_2_3 or 123 too. */
const digitsOf = (version: string): string => version.replace(/[._-]/g, "");

export function judgeUrls({ name: own, url, versions }: RecipeMetadata): JudgedUrl[] {
  const urls = [url, ...versions.map((each) => each.url)].filter((each) => each !== undefined);
  const declared = new Set(versions.map(({ version }) => digitsOf(version)));
  return [...new Set(urls)]
    .filter((each) => !each.includes("{version}"))
    .map((each) => {
      const version = versionInUrl(each);
      const name = guessName(each, version);
      return {
        ...{ package: own, url: each, name, version },
        nameIsRight: name === own || name === own.replace(FAMILY_PREFIX, ""),
        versionIsRight: version !== undefined && declared.has(digitsOf(version)),
      };
    });
}
