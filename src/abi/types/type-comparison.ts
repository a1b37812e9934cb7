/*
 * Walks the types of two builds side by side. abidiff does that too, but passes over alignment,
 * the width of bit-fields, how a class is passed, and whatever no exported signature leads to.
 */
import type { Entry } from "../../elf/dwarf/entry.ts";
import { unknown, unsafe, type Evidence } from "../prediction.ts";
import { isRecord, originsOf, plainName, qualifiedName, type DebugInfo } from "./debug-info.ts";
import {
  childrenOf,
  isConstant,
  isNonTrivial,
  partsOf,
  placeOf,
  shapeOf,
  signatureOf,
  underlying,
  virtualFunctionsOf,
} from "./type-shapes.ts";

/** In bytes: four doubles, on AArch64. */
const LARGEST_IN_REGISTERS = 32;

interface Step {
  readonly old: Entry | undefined;
  readonly next: Entry | undefined;
  /** What has the type, to start a sentence with. */
  readonly subject: string;
  readonly isPointedTo: boolean;
}

export class TypeComparison {
  readonly evidence: Evidence[] = [];
  /** The records that were compared, those that were passed over as opaque, and those that neither build defines. */
  readonly compared = new Set<string>();
  readonly opaque = new Set<string>();
  readonly undescribed = new Set<string>();
  /** Whether the walk met `void *` or `...`, through which anything may pass. */
  hasUntypedData = false;
  readonly #seen = new Map<Entry, Set<Entry>>();
  /** A list rather than recursion, since types may refer to each other in chains of any length. */
  readonly #steps: Step[] = [];

  constructor(
    private readonly oldInfo: DebugInfo,
    private readonly newInfo: DebugInfo,
    private readonly isOpaque: (record: Entry) => boolean,
  ) {}

  /** Takes two functions, two variables or two records. */
  compare(old: Entry, next: Entry, name: string): void {
    const typeOf = (entry: Entry): Entry | undefined =>
      isRecord(entry) ? entry : originsOf(entry).find(({ type }) => type)?.type;
    const [was, is] = [typeOf(old), typeOf(next)];
    if (old.kind === "function") this.#signatures(old, next, name);
    else this.#follow(was, is, name);
    if (old.kind === "variable" && was && is && isConstant(is) && !isConstant(was))
      this.#doubt(`${name} became const, so that writing to it would crash.`);
    for (let step = this.#steps.pop(); step; step = this.#steps.pop()) this.#types(step);
  }

  #follow(
    old: Entry | undefined,
    next: Entry | undefined,
    subject: string,
    isPointedTo = false,
  ): void {
    this.#steps.push({ old, next, subject, isPointedTo });
  }

  /** Returns whether they differ. */
  #differs(subject: string, was: string | number | undefined, is: typeof was): boolean {
    if (was === is) return false;
    this.evidence.push(unsafe("changed-type", `${subject} changed from ${was} to ${is}.`));
    return true;
  }

  #doubt(message: string): void {
    this.evidence.push(unknown("changed-type", message));
  }

  #isNewPair(old: Entry, next: Entry): boolean {
    const partners = this.#seen.get(old) ?? new Set();
    if (partners.has(next)) return false;
    this.#seen.set(old, partners.add(next));
    return true;
  }

  #types(step: Step): void {
    const { subject, isPointedTo } = step;
    const [old, next] = [underlying(step.old), underlying(step.next)];
    if (isPointedTo && (!old || !next || shapeOf(old).startsWith("1-byte unsigned")))
      this.hasUntypedData = true;
    if (isPointedTo && (!old || !next)) return;
    if (this.#differs(subject, shapeOf(step.old), shapeOf(step.next)) || !old || !next) return;
    if (isRecord(old)) return this.#records(old, next, step);
    if (!this.#isNewPair(old, next)) return;
    if (old.kind === "enum") this.#enums(old, next);
    else if (old.kind === "signature") this.#signatures(old, next, `the callback (${subject})`);
    else if (old.kind === "array")
      this.#follow(old.type, next.type, `${subject}, in each element,`);
    else if (old.type ?? old.kind === "pointer")
      this.#follow(old.type, next.type, `${subject}, where it points,`, true);
  }

  #signatures(oldEntry: Entry, newEntry: Entry, name: string): void {
    const [old, next] = [signatureOf(oldEntry), signatureOf(newEntry)];
    const countOf = ({ parameters, isVariadic }: typeof old): string =>
      `${parameters.length}${isVariadic ? " or more" : ""}`;
    this.hasUntypedData ||= old.isVariadic;
    if (!old.returns && next.returns) this.#doubt(`${name} may now return, which it never did.`);
    this.#differs(`The calling convention of ${name}`, old.convention, next.convention);
    this.#follow(old.result, next.result, `The return type of ${name}`);
    if (this.#differs(`The number of parameters of ${name}`, countOf(old), countOf(next))) return;
    old.parameters.forEach((parameter, index) => {
      this.#follow(
        parameter.type,
        next.parameters[index].type,
        `Parameter ${index + 1} of ${name}`,
      );
      const place = next.parameters.findIndex((one) => one.name && one.name === parameter.name);
      if (place < 0 || place === index) return;
      this.#doubt(
        `Parameter ${parameter.name} of ${name} moved from place ${index + 1} to ${place + 1}.`,
      );
    });
  }

  #enums(old: Entry, next: Entry): void {
    const now = childrenOf(next, "enumerator");
    for (const { name, value } of childrenOf(old, "enumerator")) {
      const same = now.find((one) => one.name === name) ?? now.find((one) => one.value === value);
      this.#differs(`The enumerator ${name}`, value, same?.value ?? "nothing");
    }
  }

  #records(oldMention: Entry, newMention: Entry, { subject, isPointedTo }: Step): void {
    const [old, next] = [this.oldInfo.completed(oldMention), this.newInfo.completed(newMention)];
    const name = qualifiedName(oldMention) ?? `the unnamed type (${subject})`;
    const isOpaque = old !== undefined && isPointedTo && this.isOpaque(old);
    if (isOpaque || !old || !next) {
      (isOpaque ? this.opaque : this.undescribed).add(name);
      // With no layout to go by, the name is all that tells one handle from another.
      const [was, is] = [oldMention, newMention].map((one) => plainName(qualifiedName(one) ?? ""));
      if (was !== is) this.#doubt(`${subject} changed from ${was} to ${is}.`);
      return;
    }
    const isSmallUnion = old.kind === "union" && (old.size ?? 0) <= LARGEST_IN_REGISTERS;
    if (isSmallUnion && !isPointedTo && partsOf(old).length !== partsOf(next).length)
      this.#doubt(`The members of ${name} changed, and so may the registers it is passed in.`);
    // Each unit has its own copy of a type, and one comparison does for all of them.
    const representative = (record: Entry, info: DebugInfo): Entry => {
      const first = info.records.get(qualifiedName(record) ?? "");
      return first && first.file === record.file && first.size === record.size ? first : record;
    };
    if (!this.#isNewPair(representative(old, this.oldInfo), representative(next, this.newInfo)))
      return;
    this.compared.add(name);
    const passing = (record: Entry, info: DebugInfo): string =>
      isNonTrivial(record, info) ? "no" : "yes";
    this.#differs(`The size of ${name} in bytes`, old.size, next.size);
    this.#differs(
      `The alignment of ${name}`,
      old.alignment ?? "natural",
      next.alignment ?? "natural",
    );
    this.#differs(
      `Whether ${name} is trivial to copy and destroy`,
      passing(old, this.oldInfo),
      passing(next, this.newInfo),
    );
    this.#parts(old, next, name);
    this.#virtualFunctions(old, next, name);
  }

  #parts(old: Entry, next: Entry, owner: string): void {
    const [were, are] = [partsOf(old), partsOf(next)];
    const nameOf = (part: Entry): string | undefined => part.name ?? underlying(part.type)?.name;
    if (old.kind !== "union")
      this.#differs(`The number of members of ${owner}`, were.length, are.length);
    were.forEach((part, index) => {
      const name = nameOf(part);
      // One that is gone by name may only have been renamed.
      const now = are.find((one) => name !== undefined && nameOf(one) === name) ?? are.at(index);
      const subject = `${part.kind === "member" ? "Member" : "Base"} ${name ?? index + 1} of ${owner}`;
      this.#differs(subject, placeOf(part), now ? placeOf(now) : "nothing");
      // Compilers disagree on the type of the pointer to the virtual table.
      if (now && !part.isArtificial) this.#follow(part.type, now.type, subject);
    });
  }

  #virtualFunctions(old: Entry, next: Entry, owner: string): void {
    const [were, are] = [virtualFunctionsOf(old), virtualFunctionsOf(next)];
    // A class that the consumer derives would lack a slot even for one added at the end.
    if (this.#differs(`The number of virtual functions of ${owner}`, were.length, are.length))
      return;
    were.forEach((one, index) => {
      const name = `${owner}::${one.name}`;
      const now =
        are.find(({ linkageName }) => linkageName && linkageName === one.linkageName) ??
        are.find((other) => other.name === one.name) ??
        are[index];
      // GCC gives a destructor no slot, so the order stands in for it.
      const [was, is] = one.name?.startsWith("~")
        ? [index, are.indexOf(now)]
        : [one.slot, now.slot];
      this.#differs(`The slot of ${name} in the virtual table`, was, is);
      this.#signatures(one, now, name);
    });
  }
}
