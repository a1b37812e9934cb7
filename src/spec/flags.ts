import { quoteValue } from "./quoting.ts";

/** In the order in which they are printed and hashed. */
export const FLAG_NAMES = [
  "cflags",
  "cppflags",
  "cxxflags",
  "fflags",
  "ldflags",
  "ldlibs",
] as const;

export type FlagName = (typeof FLAG_NAMES)[number];

/** One `cflags="-O2 -g"`, or with `propagate` one `cflags=="-O2 -g"`. */
export interface FlagConstraint {
  readonly flags: readonly string[];
  readonly propagate: boolean;
}

export type FlagConstraints = ReadonlyMap<FlagName, readonly FlagConstraint[]>;

export function isFlagName(name: string): name is FlagName {
  return FLAG_NAMES.includes(name as FlagName);
}

/** Splits before each dash, so that an option keeps its argument: "-O2", "-include x.h". */
export function splitFlags(text: string): string[] {
  const words = text.trim().split(/\s+/).join(" ");
  return words === "" ? [] : words.split(/ (?=-)/);
}

export function flagsIn(groups: readonly FlagConstraint[] | undefined): string[] {
  return groups ? groups.flatMap((group) => group.flags) : [];
}

/** Adds the flags of `b` that `a` lacks. A flag propagates only if no side says otherwise. */
export function mergeFlags(a: FlagConstraints, b: FlagConstraints): FlagConstraints {
  if (b.size === 0) return a;
  const merged = new Map(a);
  for (const [name, added] of b) {
    const present = new Set(flagsIn(a.get(name)));
    const local = new Set(flagsIn(added.filter((group) => !group.propagate)));
    for (const flag of flagsIn(added.filter((group) => group.propagate))) local.delete(flag);
    const kept = (a.get(name) ?? []).flatMap((group) =>
      group.propagate
        ? [
            { flags: group.flags.filter((flag) => local.has(flag)), propagate: false },
            { flags: group.flags.filter((flag) => !local.has(flag)), propagate: true },
          ]
        : [group],
    );
    const fresh = added.map(({ flags, propagate }) => ({
      flags: flags.filter((flag) => !present.has(flag)),
      propagate,
    }));
    merged.set(
      name,
      [...kept, ...fresh].filter((group) => group.flags.length > 0),
    );
  }
  return merged;
}

/** With a space on each side, as Spack prints them, unless there are none. */
export function flagsText(constraints: FlagConstraints): string {
  if (constraints.size === 0) return "";
  let text = "";
  for (const name of FLAG_NAMES) {
    for (const propagate of [false, true]) {
      const flags = flagsIn(constraints.get(name)?.filter((one) => one.propagate === propagate));
      if (flags.length === 0) continue;
      text += ` ${name}${propagate ? "==" : "="}${quoteValue(flags.join(" "))}`;
    }
  }
  return text && `${text} `;
}
