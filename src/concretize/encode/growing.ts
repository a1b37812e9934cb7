/** A list whose observers see every member, whether it joined before them or joins later. */
export class Growing<Item> {
  readonly items: Item[] = [];
  readonly #observers: ((item: Item) => void)[] = [];

  add(item: Item): void {
    this.items.push(item);
    // An observer that joins meanwhile has seen the item.
    for (let index = 0, count = this.#observers.length; index < count; index++)
      this.#observers[index](item);
  }

  observe(observer: (item: Item) => void): void {
    this.#observers.push(observer);
    // An item that joins meanwhile is shown by `add`.
    for (let index = 0, count = this.items.length; index < count; index++)
      observer(this.items[index]);
  }
}
