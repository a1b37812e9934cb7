import type { Warn } from "../system/errors.ts";
import { applyToValue } from "./apply.ts";
import { mergeValue } from "./merge-value.ts";
import type { EnvironmentModification, Variables } from "./modification.ts";

export const UNDO_VARIABLE = "TSPACK_UNDO";

/** A change, and those on whose behalf it is made. It lasts until the last of them is undone. */
export interface OwnedModification {
  readonly modification: EnvironmentModification;
  readonly owners: readonly string[];
}

/** The value that the user had given the variable by then; none when it was unset. */
interface UserStep {
  readonly value?: string;
}

interface OwnedStep {
  readonly owners: readonly string[];
  readonly modifications: readonly EnvironmentModification[];
}

type Step = UserStep | OwnedStep;
type Value = string | undefined;

const isOwned = (step: Step): step is OwnedStep => "owners" in step;

/** The kernel allows one variable 128 KiB. Below this size, zlib is not worth its start-up time. */
const LONGEST_PLAIN_LOG = 24 * 1024;

function decode(text: string): Record<string, Step[]> {
  const bytes = Buffer.from(text.slice(1), "base64url");
  const json = text.startsWith("z")
    ? process.getBuiltinModule("node:zlib").inflateSync(bytes)
    : bytes;
  return JSON.parse(json.toString()) as Record<string, Step[]>;
}

function encode(histories: ReadonlyMap<string, readonly Step[]>): string {
  const json = Buffer.from(JSON.stringify(Object.fromEntries(histories)));
  if (json.length <= LONGEST_PLAIN_LOG) return `p${json.toString("base64url")}`;
  return `z${process.getBuiltinModule("node:zlib").deflateSync(json, { level: 3 }).toString("base64url")}`;
}

/** `man` searches its own folders too only if MANPATH has an empty entry. */
function keepDefaultManuals(name: string, value: Value): Value {
  return name === "MANPATH" && value && !value.endsWith(":") ? `${value}:` : value;
}

/** The value that a history ends in. */
function replay(name: string, steps: readonly Step[]): Value {
  let value: Value;
  const appended = new Set<string>();
  for (const step of steps) {
    if (!isOwned(step)) {
      value = step.value;
      continue;
    }
    // Two packages with a dependency in common must not give its flags twice.
    const fresh = step.modifications.filter(
      (change) =>
        change.action !== "appendFlags" ||
        !(appended.has(change.value) && value?.includes(change.value)),
    );
    for (const change of fresh) if (change.action === "appendFlags") appended.add(change.value);
    value = keepDefaultManuals(name, applyToValue(value, fresh));
  }
  return value;
}

function separatorOf(steps: readonly Step[]): Value {
  const changes = steps.filter(isOwned).flatMap(({ modifications }) => modifications);
  return changes.find((change) => "separator" in change)?.separator;
}

/**
 * Changes to a shell's environment that can be taken back exactly, in any order. It keeps, in the
 * environment itself, each variable's history: the user's values and each owner's changes. To undo
 * an owner is to replay that history without it.
 */
export class UndoLog {
  readonly #values: Map<string, Value>;
  readonly #histories = new Map<string, Step[]>();

  constructor(variables: Variables, warn: Warn) {
    this.#values = new Map(Object.entries(variables));
    const log = variables[UNDO_VARIABLE];
    try {
      for (const [name, steps] of Object.entries(log ? decode(log) : {})) {
        const current = variables[name];
        const edited = replay(name, steps) !== current;
        this.#histories.set(name, edited ? [...steps, { value: current }] : steps);
      }
    } catch {
      this.#histories.clear();
      warn(`${UNDO_VARIABLE} is damaged, so earlier changes cannot be undone exactly.`);
    }
  }

  /** Those whose changes are in force. */
  owners(): Set<string> {
    const steps = [...this.#histories.values()].flat();
    return new Set(steps.filter(isOwned).flatMap(({ owners }) => owners));
  }

  apply(changes: readonly OwnedModification[]): void {
    const latest = new Map<string, { owners: string; modifications: EnvironmentModification[] }>();
    for (const { modification, owners } of changes) {
      const { name } = modification;
      const steps = this.#histories.get(name) ?? [{ value: this.#values.get(name) }];
      this.#histories.set(name, steps);
      const run = latest.get(name);
      if (run?.owners === owners.join()) {
        run.modifications.push(modification);
      } else {
        const modifications = [modification];
        latest.set(name, { owners: owners.join(), modifications });
        steps.push({ owners, modifications });
      }
    }
    for (const name of latest.keys()) {
      this.#values.set(name, replay(name, this.#histories.get(name) ?? []));
    }
  }

  /** Takes back what `owner` changed, but for what others need and the user has changed since. */
  undo(owner: string): void {
    for (const [name, steps] of this.#histories) {
      if (!steps.some((step) => isOwned(step) && step.owners.includes(owner))) continue;
      const remaining: Step[] = [];
      steps.forEach((step, index) => {
        if (isOwned(step)) {
          const owners = step.owners.filter((other) => other !== owner);
          if (owners.length > 0) remaining.push({ ...step, owners });
        } else {
          const original = replay(name, steps.slice(0, index));
          const undone = replay(name, remaining);
          const value = mergeValue(original, step.value, undone, separatorOf(steps));
          if (remaining.length > 0 && !isOwned(remaining[remaining.length - 1])) remaining.pop();
          remaining.push({ value });
        }
      });
      this.#values.set(name, replay(name, remaining));
      if (remaining.some(isOwned)) this.#histories.set(name, remaining);
      else this.#histories.delete(name);
    }
  }

  /** The environment as it now stands, with the log in it. */
  get variables(): Variables {
    const log = this.#histories.size > 0 ? encode(this.#histories) : undefined;
    return { ...Object.fromEntries(this.#values), [UNDO_VARIABLE]: log };
  }
}
