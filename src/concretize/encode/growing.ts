/** A list whose observers see every member, whether it joined before them or joins later. */
export class Growing<Item> {
  readonly items: Item[] = [];
  readonly #observers: ((item: Item) => void)[] = [];

  add(item: Item): void {
    this.items.push(item);
    for (const observe of this.#observers.slice()) observe(item);
  }

  observe(observer: (item: Item) => void): void {
    this.#observers.push(observer);
    for (const item of this.items.slice()) observer(item);
  }
}
