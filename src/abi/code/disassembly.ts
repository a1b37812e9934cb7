import type { Variables } from "../../shell/modification.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { captureProcess } from "../../system/process.ts";

/** In Intel's syntax, as in `cmp BYTE PTR [rdx],0x31`. */
export interface Instruction {
  readonly mnemonic: string;
  readonly operands: readonly string[];
  /** The address of the one after it. */
  readonly next: number;
}

const WINDOW_BYTES = 8192;
const LONGEST_INSTRUCTION = 15;
const LINE = /^ *([\da-f]+):\t(?:(?:bnd|notrack|data16|cs) )*(\S+) *([^#\n]*)/gm;

/** The x86-64 code of one file, which objdump decodes as it is asked for. */
export class Disassembly {
  readonly #known = new Map<number, Instruction>();

  constructor(
    private readonly path: string,
    private readonly variables: Variables,
  ) {}

  /** Undefined where there is no code, or no objdump. */
  async at(address: number): Promise<Instruction | undefined> {
    if (!this.#known.has(address)) await this.#decodeFrom(address);
    return this.#known.get(address);
  }

  async #decodeFrom(start: number): Promise<void> {
    const stop = start + WINDOW_BYTES;
    const range = [`--start-address=${start}`, `--stop-address=${stop}`];
    const { stdout = "" } =
      (await captureProcess(
        "objdump",
        ["-dz", "-Mintel", "--no-show-raw-insn", ...range, this.path],
        {
          variables: { ...this.variables, DEBUGINFOD_URLS: undefined },
          allowFailure: true,
        },
      ).catch((error: unknown) => {
        if (!hasErrorCode(error, "PROGRAM_NOT_FOUND")) throw error;
      })) ?? {};
    const lines = [...stdout.matchAll(LINE)];
    lines.forEach(([, hex, mnemonic, rest], at) => {
      const address = parseInt(hex, 16);
      // The last may be cut off.
      if (address + LONGEST_INSTRUCTION > stop) return;
      const operands = rest.trim().split(",").filter(Boolean);
      this.#known.set(address, { mnemonic, operands, next: parseInt(lines[at + 1]?.[1], 16) });
    });
  }
}
