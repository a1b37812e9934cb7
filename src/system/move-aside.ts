import { lstatSync, renameSync } from "node:fs";

/** Renames what may be a user's work to the first free NAME.old, NAME.old2 and so on, which it returns. */
export function moveAside(path: string, name = path): string {
  for (let count = 1; ; count++) {
    const aside = `${name}.old${count > 1 ? count : ""}`;
    if (lstatSync(aside, { throwIfNoEntry: false })) continue;
    renameSync(path, aside);
    return aside;
  }
}
