import type { Variables } from "../../shell/modification.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { captureProcess } from "../../system/process.ts";

/** In Intel's syntax, as in `cmp BYTE PTR [rdx],0x31`. */
export interface Instruction {
  readonly mnemonic: string;
  readonly operands: readonly string[];
  /** The address of the one after it. */
  readonly next: number;
  /** The symbol that a jump or call goes to by way of the loader's tables. */
  readonly linked?: string;
}

const WINDOW_BYTES = 8192;
const LONGEST_INSTRUCTION = 15;
const LINE =
  /^ *([\da-f]+):\t(?:(?:bnd|notrack|data16|cs) )*(\S+) *([^#\n]*)(?:# (?:0x)?([\da-f]+))?/gm;
const SLOT = /^([\da-f]+) R_X86_64_GLOB_DAT +(\w+)/gm;

/** The x86-64 code of one file, which objdump decodes as it is asked for. */
export class Disassembly {
  readonly #known = new Map<number, Instruction>();
  /** The symbols of the global offset table, by address. Code built with -fno-plt calls through that. */
  #slots: Map<number, string> | undefined;

  constructor(
    private readonly path: string,
    private readonly variables: Variables,
  ) {}

  /** Undefined where there is no code, or no objdump. */
  async at(address: number): Promise<Instruction | undefined> {
    if (!this.#known.has(address)) await this.#decodeFrom(address);
    return this.#known.get(address);
  }

  async #runObjdump(...options: string[]): Promise<string> {
    // It would ask those servers for missing debug information.
    const variables = { ...this.variables, DEBUGINFOD_URLS: undefined };
    try {
      return (
        await captureProcess("objdump", [...options, this.path], { variables, allowFailure: true })
      ).stdout;
    } catch (error) {
      if (hasErrorCode(error, "PROGRAM_NOT_FOUND")) return "";
      throw error;
    }
  }

  async #decodeFrom(start: number): Promise<void> {
    this.#slots ??= new Map(
      Array.from((await this.#runObjdump("-R")).matchAll(SLOT), ([, at, name]) => [
        parseInt(at, 16),
        name,
      ]),
    );
    const stop = start + WINDOW_BYTES;
    const range = [`--start-address=${start}`, `--stop-address=${stop}`];
    const lines = [
      ...(await this.#runObjdump("-dz", "-Mintel", "--no-show-raw-insn", ...range)).matchAll(LINE),
    ];
    for (const [at, [, hex, mnemonic, rest, slot]] of lines.entries()) {
      const address = parseInt(hex, 16);
      // The last may be cut off.
      if (address + LONGEST_INSTRUCTION > stop) return;
      this.#known.set(address, {
        mnemonic,
        operands: rest.trim().split(",").filter(Boolean),
        next: parseInt(lines[at + 1]?.[1], 16),
        linked: /<(\w+)@plt>/.exec(rest)?.[1] ?? this.#slots.get(parseInt(slot, 16)),
      });
    }
  }
}
