/* Changes the paths that the loader reads: RPATH, RUNPATH and the interpreter. They may grow. */
import { appendSegment, movedTo, type SegmentPosition } from "./append-segment.ts";
import {
  DYNAMIC_FIELDS,
  SECTION_FIELDS,
  SEGMENT,
  stringAt,
  TAG,
  type DynamicEntry,
  type Edit,
  type ElfFile,
  type Span,
} from "./elf-file.ts";
import { keepsTail, SHARED_TAIL_BYTES } from "./shared-tail.ts";

/** Takes and gives one path, as Latin-1 text: one character for each byte. */
export type MapPath = (path: string) => string;

interface LoaderChanges {
  /** To be made in order. */
  readonly edits: Edit[];
  /** Where the old paths lie, so that nobody edits them a second time. */
  readonly spans: Span[];
}

/** A table or string that no longer fits where it is. */
interface Outgrown {
  readonly old: Span;
  readonly bytes: Buffer;
  /** Points the dynamic section at its new place. Absent for the interpreter. */
  readonly repoint?: (place: SegmentPosition) => Edit[];
}

const cString = (text: string): Buffer => Buffer.from(`${text}\0`, "latin1");

/** Clears the string at `start`, but for its tail, and writes the new one there if it fits. */
function replaceString(
  table: Buffer,
  start: number,
  old: string,
  next: string,
): number | undefined {
  const room = old.length - SHARED_TAIL_BYTES;
  const endsAlike = next.length <= old.length && keepsTail(old, next);
  const at = endsAlike ? start + old.length - next.length : next.length < room ? start : undefined;
  table.fill(0, start, start + Math.max(0, room));
  if (at !== undefined) cString(next).copy(table, at);
  return at;
}

function changeSearchPaths(elf: ElfFile, map: MapPath, changes: LoaderChanges): Outgrown[] {
  const entries = elf.dynamicEntries();
  const tagged = (tag: number): DynamicEntry[] => entries.filter((entry) => entry.tag === tag);
  const searches = [...tagged(TAG.rpath), ...tagged(TAG.runpath)];
  const [[address], [size]] = [tagged(TAG.strings), tagged(TAG.stringsSize)];
  if (searches.length === 0 || !address || !size) return [];
  const span = elf.dynamicStrings();
  const table = elf.read(span);
  const set = (entry: DynamicEntry, value: number): Edit[] =>
    elf.encode(DYNAMIC_FIELDS, entry.position, { value });

  let appended = Buffer.alloc(0);
  // Both kinds of entry may name the same string.
  for (const [start, old] of new Map(
    searches.map(({ value }) => [value, stringAt(table, value, "latin1")]),
  )) {
    const next = old.split(":").map(map).join(":");
    const position = span.offset + start;
    changes.spans.push({ offset: position, size: old.length });
    if (next === old) continue;
    const at = replaceString(table, start, old, next);
    changes.edits.push(
      { position, bytes: table.subarray(start, start + old.length) },
      ...searches.flatMap((one) =>
        one.value === start ? set(one, at ?? span.size + appended.length) : [],
      ),
    );
    if (at === undefined) appended = Buffer.concat([appended, cString(next)]);
  }
  if (appended.length === 0) return [];
  // Every other name keeps its offset in the table.
  const bytes = Buffer.concat([table, appended]);
  const repoint = (place: SegmentPosition): Edit[] => [
    ...set(address, place.address),
    ...set(size, bytes.length),
  ];
  return [{ old: span, bytes, repoint }];
}

function changeInterpreter(elf: ElfFile, map: MapPath, changes: LoaderChanges): Outgrown[] {
  const segment = elf.segments.find(({ type }) => type === SEGMENT.interpreter);
  // A file of split-off debug information keeps the segment, but none of its bytes.
  if (!segment?.size) return [];
  const old = stringAt(elf.read(segment), 0, "latin1");
  const next = map(old);
  changes.spans.push(segment);
  if (next === old) return [];
  const fits = next.length < segment.size;
  const bytes = Buffer.alloc(segment.size);
  if (fits) bytes.write(next, "latin1");
  changes.edits.push({ position: segment.offset, bytes });
  return fits ? [] : [{ old: segment, bytes: cString(next) }];
}

/** `earlier` are edits of other strings, which a table that moves must take along. */
function moveToEnd(elf: ElfFile, outgrown: readonly Outgrown[], earlier: readonly Edit[]): Edit[] {
  const added = appendSegment(
    elf,
    outgrown.reduce((sum, { bytes }) => sum + bytes.length, 0),
  );
  const sections = elf.sections();
  const edits: Edit[] = [];
  let { place, segments } = added;
  for (const { old, bytes, repoint } of outgrown) {
    const size = bytes.length;
    for (const edit of earlier) {
      const at = edit.position - old.offset;
      if (at >= 0 && at < old.size) edit.bytes.copy(bytes, at);
    }
    edits.push({ position: place.offset, bytes }, ...(repoint?.(place) ?? []));
    if (!repoint) {
      segments = segments.map((one) =>
        one.type === SEGMENT.interpreter ? movedTo(one, place, size) : one,
      );
    }
    // Linkers and debuggers go by the sections.
    const section = sections.find((one) => one.offset === old.offset && one.size === old.size);
    if (section) edits.push(...elf.encode(SECTION_FIELDS, section.position, { ...place, size }));
    place = { offset: place.offset + size, address: place.address + size };
  }
  return [...edits, ...added.write(segments)];
}

/**
 * Every edit that the file needs. `editOthers` is told where the loader's paths lie, and returns
 * the edits for the rest of the file.
 */
export function changeLoaderPaths(
  elf: ElfFile,
  map: MapPath,
  editOthers: (taken: readonly Span[]) => Edit[],
): Edit[] {
  const changes: LoaderChanges = { edits: [], spans: [] };
  const outgrown = [
    ...changeSearchPaths(elf, map, changes),
    ...changeInterpreter(elf, map, changes),
  ];
  const others = editOthers(changes.spans);
  return [
    ...others,
    ...changes.edits,
    ...(outgrown.length > 0 ? moveToEnd(elf, outgrown, others) : []),
  ];
}
