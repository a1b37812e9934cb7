/* What counts as a difference between two records of one build, and what is known not to matter. */
import type { Event } from "./record.ts";

/** Variables whose values say the same in other words, or that only one tool reads. */
const UNCOMPARED = new RegExp(
  `^(${[
    // Labels, and the patterns by which a wrapper tells its own folders from the system's.
    "SPACK_(SHORT_SPEC|DEBUG_LOG_DIR|MANAGED_DIRS|SYSTEM_DIRS)",
    // Spack's wrapper recipe passes these to Spack, which turns them into SPACK_DTAGS_TO_*.
    "SPACK_(EN|DIS)ABLE_NEW_DTAGS",
    // For Spack's wrapper 1.1, which gives gcc a -frandom-seed.
    "SPACK_\\w+_HAS_FRANDOM_SEED",
    // How each tool was started.
    "SPACK_PYTHON|PYTHONPYCACHEPREFIX|LC_CTYPE",
  ].join("|")})$`,
);

/** An entry that is listed again changes no search, and tspack leaves it out. */
function entriesOf(value: string | null): string[] {
  return [...new Set(value?.split(/^[/.]/.test(value) ? /[:; ]/ : "\0"))].filter(Boolean);
}

function firstDifference(ours: string[], theirs: string[]): string | undefined {
  const at = (ours.length > theirs.length ? ours : theirs).findIndex(
    (_, i) => ours[i] !== theirs[i],
  );
  if (at < 0) return undefined;
  const [a = "nothing", b = "nothing"] = [theirs[at], ours[at]];
  const from = Math.max(0, [...a].findIndex((letter, i) => letter !== b[i]) - 90);
  const [one, other] = [a, b].map(
    (text) => (from ? `${text.slice(0, 16)}…` : "") + text.slice(from, from + 220),
  );
  return `Spack has ${one}, tspack ${other}`;
}

function comparable(variables: Record<string, string | null>): Map<string, string[]> {
  // A package that compiles nothing has no wrapper to read them.
  const isRead = (name: string): boolean =>
    !/^SPACK_(DTAGS|RPATH)/.test(name) || Boolean(variables.SPACK_COMPILER_WRAPPER_PATH);
  const compared = Object.entries(variables).filter(
    ([name]) => !UNCOMPARED.test(name) && isRead(name),
  );
  return new Map(compared.map(([name, value]) => [name, entriesOf(value)]));
}

function variableDifferences(spack: Event[], tspack: Event[]): string[] {
  const [theirs, ours] = [spack, tspack].map((events) =>
    comparable(events.find(([kind]) => kind === "environment")?.[1] ?? {}),
  );
  return [...new Set([...theirs.keys(), ...ours.keys()])].flatMap((name) => {
    const difference = firstDifference(ours.get(name) ?? [], theirs.get(name) ?? []);
    return difference ? `$${name}: ${difference}` : [];
  });
}

/** The tools word their errors differently. */
function textOf(event: Event): string {
  const [kind, folder, words, variables] = event;
  if (kind === "failure") return kind;
  // A patch is found by its checksum. Spack files its other name under the recipe that declares it.
  if (kind === "source")
    return JSON.stringify(event.with(4, event[4].replace(/^[^/]*(?=.*-\w{7}(\.[\w.]+)?$)/, "")));
  return JSON.stringify(kind === "run" ? [kind, folder, words, [...comparable(variables)]] : event);
}

const SOURCES = ["source", "resource", "patch"];
const GROUPS: Record<string, (kind: string) => boolean> = {
  sources: (kind) => SOURCES.includes(kind),
  addresses: (kind) => kind === "address",
  steps: (kind) => ![...SOURCES, "address", "environment"].includes(kind),
};

/** The first difference in each variable and each group of events. */
export function differencesOf(spack: Event[], tspack: Event[]): string[] {
  const [theirs, ours] = [spack, tspack].map((events) =>
    events.find(([kind]) => kind === "refusal"),
  );
  if (theirs && ours) return [];
  if (theirs || ours)
    return [`only ${theirs ? "Spack" : "tspack"} refuses: ${(theirs ?? ours)![1].split("\n")[0]}`];
  const inEvents = Object.entries(GROUPS).flatMap(([group, belongs]) => {
    const [theirs, ours] = [spack, tspack].map((events) =>
      events.filter(([kind]) => belongs(kind)),
    );
    const difference = firstDifference(ours.map(textOf), theirs.map(textOf));
    if (!difference) return [];
    const at = ours.findIndex((event, i) => !theirs[i] || textOf(event) !== textOf(theirs[i]));
    const failure = [ours[at], theirs[at]].find((event) => event?.[0] === "failure");
    return `${group}: ${difference}${failure ? ` (${failure[1].split("\n")[0]})` : ""}`;
  });
  return [...variableDifferences(spack, tspack), ...inEvents];
}
