/* Whether a script or the recipe of a consumer could choose otherwise beside the replacement. */
import { basename } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatSpec } from "../spec/format.ts";
import type { Headers } from "./headers/headers.ts";
import type { Linking } from "./linking/compare-linking.ts";
import { unknown, type Evidence } from "./prediction.ts";
import { spellingsOf } from "./record/generated-numbers.ts";
import type { Mentions } from "./record/mentions.ts";
import { stemsIn } from "./record/scripts.ts";

/** Releases that are dates lie far apart. */
const WIDEST_STEP = 20_000;

/** How each number starts that a comparison could tell the two by: 1.2.7 to 1.2.9 for those two. */
function numbersBetween(...releases: [string, string]): string[] {
  const [old, next] = releases.map((one) => /^\d+(\.\d+)*/.exec(one)?.[0].split(".") ?? []);
  const at = old.findIndex((part, index) => part !== next[index]);
  if (at < 0 || at === next.length) return [(at < 0 ? old : next).join(".")];
  const [low, high] = [Number(old[at]), Number(next[at])].sort((a, b) => a - b);
  const steps = Array.from({ length: Math.min(high - low, WIDEST_STEP) }, (_, step) => low + step);
  return [old[at], next[at], ...steps].map((part) => [...old.slice(0, at), part].join("."));
}

/** Whether they differ in what a recipe can choose by. */
export const areOtherSpecs = (specs: readonly ConcreteSpec[] = []): boolean =>
  new Set(specs.map((spec) => formatSpec(spec, "{name}{@version}{variants}"))).size > 1;

export function compareChoices(
  [old, next]: readonly [Headers, Headers],
  specs: readonly ConcreteSpec[] = [],
  { usages }: Linking,
  mentionsOf: () => Mentions | string,
): Evidence[] {
  const versions = specs.map(({ version }) => `${version}`);
  const steps = [...old.releases]
    .filter((one) => !next.releases.has(one))
    .flatMap((from) =>
      [...next.releases].filter((to) => !old.releases.has(to)).map((to) => [from, to]),
    )
    .concat(versions[0] === versions[1] ? [] : [versions]);
  if (!areOtherSpecs(specs) && steps.length === 0) return [];
  const finding = (how: string): Evidence[] => [
    unknown("not-checked", `The consumer's build may go another way now: ${how}.`),
  ];
  const mentions = mentionsOf();
  if (typeof mentions === "string") return finding(mentions);
  const inspected = specs.find(({ name }) => mentions.has("inspected", name));
  if (inspected) return finding(`its recipe asks about ${inspected.name}`);
  const names = [
    ...specs.map(({ name }) => name),
    ...old.packageNames,
    ...usages.map(({ original }) => basename(original.binary.path).split(".")[0]),
  ];
  for (const [from, to] of steps) {
    const name = names.find((one) => stemsIn(one).some((stem) => mentions.has("asked", stem)));
    if (name) return finding(`a script speaks of the version of ${name}`);
    const number =
      numbersBetween(from, to).find((one) => mentions.has("release", one)) ??
      spellingsOf([from], [to]).find((one) => mentions.has("number", one));
    if (number)
      return finding(`a script has the ${number}, and the release goes from ${from} to ${to}`);
  }
  return [];
}
