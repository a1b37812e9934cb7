import { hasElfMagic } from "../elf/elf-file.ts";
import { isMachO } from "../elf/mach-o.ts";

const LONGEST_PATH = 4096;

/** Learns from a file's chunks, as they pass, how it must be relocated. */
export class FileSniffer {
  #state: "new" | "program" | "text" | "data" = "new";
  #mentions = false;
  #tail: Buffer | undefined;

  constructor(private readonly paths: readonly string[]) {}

  /** Other data, such as a static library or an image, has offsets that no edit may disturb. */
  get kind(): "binary" | "text" | undefined {
    if (this.#state === "program") return "binary";
    return this.#state === "text" && this.#mentions ? "text" : undefined;
  }

  read(chunk: Buffer): void {
    if (this.#state === "new")
      this.#state = hasElfMagic(chunk) || isMachO(chunk) ? "program" : "text";
    if (this.#state === "text" && chunk.includes(0)) this.#state = "data";
    if (this.#state !== "text" || this.#mentions) return;
    const seam = this.#tail && Buffer.concat([this.#tail, chunk.subarray(0, LONGEST_PATH)]);
    this.#mentions = this.paths.some((path) => chunk.includes(path) || seam?.includes(path));
    this.#tail = Buffer.from(chunk.subarray(-LONGEST_PATH));
  }
}
