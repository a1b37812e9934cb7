import { EditCheck, filesBehind, hasItsStamp } from "./edit-check.ts";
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
    const named = [...others].map((name) => index.positionOf(name)).filter((at) => at >= 0);
    return filesBehind(index, [...this.#positions, ...named]).every(
      (file) => this.#ofAll?.isUnchanged(file) ?? hasItsStamp(index, file),
    );
  }
}
