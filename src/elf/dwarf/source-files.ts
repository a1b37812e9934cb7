import { isAbsolute } from "node:path";
import { MalformedElfError } from "../elf-file.ts";
import type { Cursor } from "./cursor.ts";
import { readValue, type Encoding } from "./forms.ts";

const CONTENT = { path: 1, directory: 2 };

interface Row {
  readonly path: string;
  readonly directory: number;
}

/** Since DWARF 5, each table says which columns it has. */
function describedRows(cursor: Cursor, encoding: Encoding): Row[] {
  const columns = Array.from({ length: cursor.unsigned(1) }, () => [
    cursor.varying(),
    cursor.varying(),
  ]);
  const count = cursor.varying();
  if (count > cursor.bytes.length) throw new MalformedElfError("it lists too many source files");
  return Array.from({ length: count }, () => {
    const values = new Map(
      columns.map(([content, form]) => [content, readValue(cursor, form, encoding, true)]),
    );
    return {
      path: String(values.get(CONTENT.path)),
      directory: Number(values.get(CONTENT.directory)),
    };
  });
}

/** Before that, rows count from 1 and end with an empty name. */
function plainRows(cursor: Cursor, numbersInRow: number): Row[] {
  const rows = [{ path: ".", directory: 0 }];
  for (let path = cursor.string(); path !== ""; path = cursor.string()) {
    const [directory] = Array.from({ length: numbersInRow }, () => cursor.varying());
    rows.push({ path, directory });
  }
  return rows;
}

/** The paths in the header of a unit's line table, by the index that its entries use. */
export function sourceFiles(unit: Encoding, offset: number): string[] {
  const cursor = unit.sections.cursor(".debug_line", offset);
  const { offsetSize } = cursor.unitLength();
  const version = cursor.unsigned(2);
  cursor.skip((version >= 5 ? 2 : 0) + offsetSize + (version >= 4 ? 5 : 4));
  const firstSpecialOpcode = cursor.unsigned(1);
  cursor.skip(firstSpecialOpcode - 1);
  const [directories, files] = [0, 3].map((numbersInRow) =>
    version >= 5 ? describedRows(cursor, { ...unit, offsetSize }) : plainRows(cursor, numbersInRow),
  );
  return files.map(({ path, directory }) =>
    isAbsolute(path) ? path : `${directories.at(directory)?.path ?? "."}/${path}`,
  );
}
