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
    // How the host learns of the licence file.
    "TSPACK_LICENSE_FILE",
    // How each tool was started.
    "SPACK_PYTHON|PYTHONPYCACHEPREFIX|LC_CTYPE",
  ].join("|")})$`,
);

const MISSING_NAME = /^(Attribute|Type|Name|Import)Error/;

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

/** The tools word their errors differently, but a name that one of them lacks must not pass. */
function textOf(event: Event): string {
  const [kind, folder, words, variables] = event;
  if (kind === "failure") return MISSING_NAME.exec(folder)?.[0] ?? kind;
  // CMake's lists in a file, such as CMAKE_PREFIX_PATH.
  if (kind === "write") {
    const once = (list: string): string => [...new Set(list.split(";"))].join(";");
    return JSON.stringify([kind, folder, words.replace(/(?<=")\/[^"\n]*;[^"\n]*/g, once)]);
  }
  // A patch is found by its checksum. Spack files its other name under the recipe that declares it.
  if (kind === "source")
    return JSON.stringify(event.with(4, event[4].replace(/^[^/]*(?=.*-\w{7}(\.[\w.]+)?$)/, "")));
  return JSON.stringify(kind === "run" ? [kind, folder, words, [...comparable(variables)]] : event);
}

/** Sources, addresses, and the events of each step. */
function groupsOf(events: Event[]): Map<string, Event[]> {
  const groups = new Map<string, Event[]>();
  let step = "";
  for (const event of events.filter(([kind]) => kind !== "environment")) {
    if (event[0] === "step") step = event[1];
    const name = step || (event[0] === "address" ? "addresses" : "sources");
    groups.set(name, [...(groups.get(name) ?? []), event]);
  }
  return groups;
}

export interface Comparison {
  /** The first difference in each variable and each group of events. */
  readonly differences: string[];
  /** Where the recipe uses what Spack lacks, and tspack, the same until then, goes on. */
  readonly failuresOfSpack: string[];
}

export function compareRecords(spack: Event[], tspack: Event[]): Comparison {
  const refusals = [spack, tspack].map((events) => events.find(([kind]) => kind === "refusal"));
  if (refusals.some(Boolean)) {
    const reason = refusals.find(Boolean)![1].split("\n")[0];
    if (!refusals[1] && MISSING_NAME.test(reason))
      return { differences: [], failuresOfSpack: [`environment: ${reason}`] };
    const difference = `only ${refusals[0] ? "Spack" : "tspack"} refuses: ${reason}`;
    return { differences: refusals.every(Boolean) ? [] : [difference], failuresOfSpack: [] };
  }
  const [differences, failuresOfSpack] = [variableDifferences(spack, tspack), [] as string[]];
  const groups = [spack, tspack].map(groupsOf);
  for (const name of new Set(groups.flatMap((each) => [...each.keys()]))) {
    const [theirs, ours] = groups.map((each) => each.get(name) ?? []);
    const difference = firstDifference(ours.map(textOf), theirs.map(textOf));
    if (!difference) continue;
    const at = ours.findIndex((event, i) => !theirs[i] || textOf(event) !== textOf(theirs[i]));
    const place = at < 0 ? ours.length : at;
    const failure = [theirs[place], ours[place]].find((event) => event?.[0] === "failure");
    const reason = failure?.[1].split("\n")[0];
    if (failure && failure === theirs[place] && MISSING_NAME.test(reason)) {
      failuresOfSpack.push(`${name}: ${reason}`);
    } else differences.push(`${name}: ${difference}${reason ? ` (${reason})` : ""}`);
  }
  return { differences, failuresOfSpack };
}
