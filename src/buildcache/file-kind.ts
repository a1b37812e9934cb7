const ELF = "7f454c46";
const MACH_O = /^(feedfac[ef]|c[ef]faedfe|cafebabe0000000)/;
const LONGEST_PATH = 4096;

export const isElf = (head: Buffer): boolean => head.toString("hex", 0, 4) === ELF;

/** A Java class starts like a universal binary, but its next word is far larger. */
export const isMachO = (head: Buffer): boolean => MACH_O.test(head.toString("hex", 0, 8));

/** The paths that start with no other of them. To find any of `paths`, search for these. */
export function outermost(paths: readonly string[]): string[] {
  const distinct = [...new Set(paths)];
  return distinct.filter((path) => !distinct.some((one) => one !== path && path.startsWith(one)));
}

/** Learns from a file's chunks, as they pass, how it must be relocated. */
export class FileSniffer {
  #state: "new" | "program" | "text" | "data" = "new";
  #mentions = false;
  #tail: Buffer = Buffer.alloc(0);

  constructor(private readonly paths: readonly string[]) {}

  /** Other data, such as a static library or an image, has offsets that no edit may disturb. */
  get kind(): "binary" | "text" | undefined {
    if (this.#state === "program") return "binary";
    return this.#state === "text" && this.#mentions ? "text" : undefined;
  }

  read(chunk: Buffer): void {
    if (this.#state === "new") this.#state = isElf(chunk) || isMachO(chunk) ? "program" : "text";
    if (this.#state === "text" && chunk.includes(0)) this.#state = "data";
    if (this.#state !== "text" || this.#mentions) return;
    const seam = Buffer.concat([this.#tail, chunk.subarray(0, LONGEST_PATH)]);
    this.#mentions = this.paths.some((path) => chunk.includes(path) || seam.includes(path));
    this.#tail = Buffer.from(chunk.subarray(-LONGEST_PATH));
  }
}
