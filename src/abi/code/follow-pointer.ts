/*
 * Shows that a function reads only the first bytes of a string argument, as zlib's `deflateInit_`
 * reads only the first digit of the release that it is handed. Every path through the x86-64 code
 * is walked, with the registers and stack slots that hold the pointer. Any use of the pointer that
 * is not understood ends the proof.
 */
import type { BinaryFile } from "../../elf/binary-files.ts";
import { withElf } from "../../elf/elf-file.ts";
import type { Disassembly, Instruction } from "./disassembly.ts";

const POINTER = "pointer";
/** A number is an address in the stack, counted from where that stood on entry. */
type Value = typeof POINTER | number;
/** A register's name, or the address of a stack slot. */
type Place = string | number;

const X86_64 = 62;
const MOST_STEPS = 20_000;
/** Each level of a recursion is another state, and a larger one. */
const DEEPEST_CALL = 16;
const ARGUMENT_REGISTERS = ["rdi", "rsi", "rdx", "rcx", "r8", "r9"];
const REGISTER = /\b(?:(r\d+)[dwb]?|[re]?([abcd])[xlh]|[re]?(si|di|bp|sp)l?)\b/g;
const WHOLE_REGISTER = /^(r\d+|r[a-z]{2})$/;
const MEMORY = /^(?:(\w+) PTR )?\[(r\w+)(?:([+-])0x([\da-f]+))?\]$/;
const BYTES: Readonly<Record<string, number | undefined>> = {
  BYTE: 1,
  WORD: 2,
  DWORD: 4,
  QWORD: 8,
  XMMWORD: 16,
  YMMWORD: 32,
  ZMMWORD: 64,
};
/** These touch nothing but their operands and the flags. */
const EXPLICIT =
  /^(mov(?!s$)\w*|lea|add|sub|adc|sbb|andn?|x?or|not|neg|inc|dec|cmp|test|s[ah][lr]x?|ro[lr]x?|set\w+|cmov\w+|xchg|endbr64|v?p(?!ush|op|cmp[ei]str)\w+|v(?!mask|pcmp[ei]str)\w+)$/;
/** These also touch some of IMPLIED_REGISTERS. */
const IMPLICIT = /^(i?mul|i?div|cdqe?|cqo|cwde|rep)$/;
const IMPLIED_REGISTERS = ["rax", "rcx", "rdx", "rsi", "rdi"];
const OVERWRITES = /^(mov(zx|sxd?|abs)?|lea)$/;

const registersIn = (operand: string): string[] =>
  Array.from(
    operand.matchAll(REGISTER),
    ([, numbered, letter, pair]) => numbered ?? `r${pair ?? `${letter}x`}`,
  );

class Lost extends Error {}

/** One point of one path. */
class State {
  constructor(
    public address: number,
    readonly values: Map<Place, Value>,
    /** For each call that was followed, where it returns to and where the stack then stood. */
    readonly calls: (readonly [address: number, stack: number])[] = [],
  ) {}

  get key(): string {
    return [this.address, this.calls, [...this.values].sort()].join(";");
  }

  get stack(): number {
    const stack = this.values.get("rsp");
    if (typeof stack !== "number") throw new Lost();
    return stack;
  }

  at(address: number): State {
    return new State(address, new Map(this.values), [...this.calls]);
  }

  set(place: Place, value: Value | undefined): void {
    if (value === undefined) this.values.delete(place);
    else this.values.set(place, value);
  }

  push(value: Value | undefined): void {
    this.set("rsp", this.stack - 8);
    this.set(this.stack, value);
  }

  pop(): Value | undefined {
    const value = this.values.get(this.stack);
    this.set(this.stack, undefined);
    this.set("rsp", this.stack + 8);
    return value;
  }

  /** The value of the base register of `[base+offset]`, with the offset and the operand's size. */
  memoryOf(operand: string): { base?: Value; offset: number; bytes?: number } {
    const [, size, base, sign, offset = "0"] = MEMORY.exec(operand) ?? [];
    return {
      base: this.values.get(base),
      offset: parseInt(`${sign ?? ""}${offset}`, 16),
      bytes: BYTES[size],
    };
  }

  /** The register or stack slot that an operand is the whole of. */
  placeOf(operand: string): Place | undefined {
    if (WHOLE_REGISTER.test(operand)) return operand;
    const { base, offset, bytes } = this.memoryOf(operand);
    return typeof base === "number" && bytes === 8 && (base + offset) % 8 === 0
      ? base + offset
      : undefined;
  }

  slotsBetween(start: number, end: number): number[] {
    return [...this.values.keys()].filter(
      (place): place is number => typeof place === "number" && place > start - 8 && place < end,
    );
  }
}

class Walk {
  constructor(
    private readonly library: BinaryFile,
    private readonly readableBytes: number,
    private readonly overridden: ReadonlySet<string>,
  ) {}

  /** The states that follow an instruction. It may change `state`. */
  step(state: State, instruction: Instruction): State[] {
    const { mnemonic, next } = instruction;
    state.address = next;
    if (mnemonic === "call") return this.#call(state, instruction);
    if (mnemonic === "ret") return this.#return(state);
    if (!/^j(?!.cxz)/.test(mnemonic)) {
      this.#compute(state, instruction);
      return [state];
    }
    const taken = state.at(this.#targetOf(instruction));
    return mnemonic === "jmp" ? [taken] : [taken, state];
  }

  #targetOf({ operands: [operand], linked }: Instruction): number {
    const [, address] = /^(?:0x)?([\da-f]+)( <|$)/.exec(operand) ?? [];
    if (linked && this.overridden.has(linked)) throw new Lost();
    const targets = linked ? functionsNamed(linked, this.library) : [parseInt(address, 16)];
    if (targets.length !== 1 || Number.isNaN(targets[0])) throw new Lost();
    return targets[0];
  }

  #call(state: State, call: Instruction): State[] {
    if (call.linked === "__stack_chk_fail" || call.linked === "abort") return [];
    // These return a second time, from a point that no jump leads back from.
    if (/setjmp|vfork|(get|swap)context/.test(`${call.linked} ${call.operands[0]}`))
      throw new Lost();
    const frameEnd = (state.calls.at(-1)?.[1] ?? 8) - 8;
    const isHanded =
      [...ARGUMENT_REGISTERS, "rax", "r10"].some((register) => state.values.has(register)) ||
      state.slotsBetween(state.stack, frameEnd).length > 0;
    if (!isHanded) {
      const [target] = call.operands;
      if (!target.includes("<")) this.#requireHarmless(state, target);
      return [state];
    }
    if (state.calls.push([state.address, state.stack]) > DEEPEST_CALL) throw new Lost();
    state.push(undefined);
    return [state.at(this.#targetOf(call))];
  }

  #return(state: State): State[] {
    const [address, stack = 8] = state.calls.pop() ?? [];
    for (const slot of state.slotsBetween(-Infinity, state.stack)) state.set(slot, undefined);
    state.pop();
    if (state.stack !== stack || (address === undefined && state.values.has("rax")))
      throw new Lost();
    return address === undefined ? [] : [state.at(address)];
  }

  #compute(state: State, { mnemonic, operands }: Instruction): void {
    const [first = "", second = ""] = operands;
    const [to, from] = [state.placeOf(first), state.placeOf(second)];
    const [held, moved] = [to, from].map((place) => state.values.get(place ?? ""));
    const { base, offset } = state.memoryOf(second);
    const isNullTest =
      mnemonic === "test" ? first === second : mnemonic === "cmp" && second === "0x0";
    if (mnemonic === "nop" || (isNullTest && to !== undefined)) return;
    if (mnemonic === "push") {
      if (to === undefined) this.#requireHarmless(state, first);
      return state.push(held);
    }
    if (mnemonic === "pop" && typeof to === "string") return state.set(to, state.pop());
    if (mnemonic === "leave") {
      state.set("rsp", state.values.get("rbp"));
      return state.set("rbp", state.pop());
    }
    if (mnemonic === "mov" && to !== undefined && from !== undefined) return state.set(to, moved);
    if (mnemonic === "lea" && to !== undefined && typeof base === "number")
      return state.set(to, base + offset);
    if (/^(add|sub)$/.test(mnemonic) && to === "rsp" && /^0x\w{1,8}$/.test(second))
      return state.set(to, state.stack + Number(second) * (mnemonic === "add" ? 1 : -1));

    const implied = IMPLICIT.test(mnemonic) ? IMPLIED_REGISTERS : [];
    if (implied.length === 0 && !EXPLICIT.test(mnemonic)) throw new Lost();
    const isCleared = mnemonic === "xor" && first === second;
    // Writing the lower half of a register clears the upper.
    const written = to ?? (/^(e\w\w|r\d+d)$/.test(first) ? registersIn(first)[0] : undefined);
    const isOverwritten = written !== undefined && (isCleared || OVERWRITES.test(mnemonic));
    for (const operand of [...operands.slice(isOverwritten ? (isCleared ? 2 : 1) : 0), ...implied])
      this.#requireHarmless(state, operand);
    if (isOverwritten) state.set(written, undefined);
  }

  /** An operand may be the string's first bytes, or anything that has nothing to do with it. */
  #requireHarmless(state: State, operand: string): void {
    if (!registersIn(operand).some((register) => state.values.has(register))) return;
    const { base, offset, bytes } = state.memoryOf(operand);
    if (base === undefined || bytes === undefined) throw new Lost();
    const isHarmless =
      base === POINTER
        ? offset >= 0 && offset + bytes <= this.readableBytes
        : state.slotsBetween(base + offset, base + offset + bytes).length === 0;
    if (!isHarmless) throw new Lost();
  }
}

const functionsNamed = (name: string, { symbols }: BinaryFile): number[] =>
  symbols.exports.flatMap((one) =>
    one.name === name ? (one.type === "FUNC" ? one.address : NaN) : [],
  );

export interface StringArgument {
  readonly symbol: string;
  /** From 0. It and those before it must be integers or pointers, and the result one too. */
  readonly position: number;
}

/**
 * Whether the function is sure to do the same for any two strings that agree in their first `bytes`.
 * The loader may bind the `overridden` names to another file's code.
 */
export async function readsOnlyStart(
  library: BinaryFile,
  code: Disassembly,
  { symbol, position }: StringArgument,
  bytes: number,
  overridden: ReadonlySet<string>,
): Promise<boolean> {
  // No jump leads to the code that catches an exception.
  const catches = withElf(library.binary.path, (elf) => {
    const sections = elf.sectionsByName();
    return sections.size === 0 || sections.has(".gcc_except_table");
  });
  if (library.binary.machine !== X86_64 || catches) return false;
  const place = ARGUMENT_REGISTERS[position] ?? 8 * (position - ARGUMENT_REGISTERS.length + 1);
  const entry: [Place, Value][] = [
    ["rsp", 0],
    [place, POINTER],
  ];
  const open = functionsNamed(symbol, library).map((address) => new State(address, new Map(entry)));
  const [walk, seen] = [new Walk(library, bytes, overridden), new Set<string>()];
  try {
    for (let state; (state = open.pop());) {
      if (seen.has(state.key) || ![...state.values.values()].includes(POINTER)) continue;
      const instruction = Number.isNaN(state.address) ? undefined : await code.at(state.address);
      if (!instruction || seen.add(state.key).size > MOST_STEPS) return false;
      open.push(...walk.step(state, instruction));
    }
  } catch (error) {
    if (error instanceof Lost) return false;
    throw error;
  }
  return seen.size > 0;
}
