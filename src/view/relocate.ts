import { asBytes, commonStart } from "../elf/path-map.ts";

/** Makes a function that replaces prefixes in a text. Its cost does not grow with their number. */
export function relocator(places: ReadonlyMap<string, string>): (text: string) => string {
  const prefixes = [...places.keys()];
  if (prefixes.length === 0) return (text) => text;
  const lengths = [...new Set(prefixes.map(({ length }) => length))].sort((a, b) => b - a);
  const common = commonStart(prefixes);

  return (text) => {
    let result = "";
    let done = 0;
    for (
      let at = text.indexOf(common);
      at >= 0;
      at = text.indexOf(common, Math.max(done, at + 1))
    ) {
      const length = lengths.find(
        (size) =>
          at + size <= text.length &&
          !/[\w-]/.test(text.charAt(at + size)) &&
          places.has(text.slice(at, at + size)),
      );
      if (length === undefined) continue;
      result += text.slice(done, at) + places.get(text.slice(at, at + length));
      done = at + length;
    }
    return result + text.slice(done);
  };
}

/** The same for the contents of a text file, in whatever encoding. */
export function byteRelocator(places: ReadonlyMap<string, string>): (contents: Buffer) => Buffer {
  const relocate = relocator(
    new Map([...places].map(([from, to]) => [asBytes(from), asBytes(to)])),
  );
  return (contents) => Buffer.from(relocate(contents.toString("latin1")), "latin1");
}
