import { stampOf } from "../file-stamp.ts";
import { EditCheck } from "./edit-check.ts";
import type { IndexFile } from "./index-file.ts";

/** Work that reads so many recipes takes long enough for a thread to look at all the others. */
const RECIPES_WORTH_A_THREAD = 120;

/** Notes which entries of an index are read, so that only the files behind those need be looked at. */
export class ReadRecipes {
  readonly #positions = new Set<number>();
  #ofAll: EditCheck | undefined;

  constructor(private readonly index: IndexFile) {}

  note(position: number): void {
    if (this.#positions.add(position).size > RECIPES_WORTH_A_THREAD) this.startCheckOfAll();
  }

  startCheckOfAll(): EditCheck {
    return (this.#ofAll ??= new EditCheck(this.index));
  }

  /** False if the recipe is already known to have been edited. */
  mayBeUnchanged(position: number): boolean {
    return this.#ofAll?.isUnchanged(position) ?? true;
  }

  /** Whether the recipes that were read, and `others`, are as indexed, and none has been added or removed. */
  areUnchanged(others: Iterable<string>): boolean {
    const { index } = this;
    const { watched, firstLookedAt } = index.tables;
    const inputs = index.inputs();
    const files = new Set<number>();
    for (const position of [...this.#positions, ...[...others].map((one) => index.positionOf(one))])
      for (const file of inputs[position] ?? []) files.add(file);
    for (let file = firstLookedAt; file < watched.length; file++) files.add(file);
    return [...files].every(
      (file) =>
        this.#ofAll?.isUnchanged(file) ?? stampOf(index.pathOf(file)) === index.stamps[file],
    );
  }
}
