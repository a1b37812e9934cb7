/** "a, b and c", or "a, b and 5 more" beyond `limit` items. */
export function listOf(
  items: readonly string[],
  conjunction: "and" | "or",
  limit = Infinity,
): string {
  const shown =
    items.length > limit
      ? [...items.slice(0, limit - 1), `${items.length - limit + 1} more`]
      : items;
  return shown.length < 2
    ? shown.join("")
    : `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`;
}

/** A package under a condition, as one spec: "hdf5+mpi", "hdf5 api=v18". */
export function qualified(name: string, condition: string): string {
  return condition === "" || /^[@+~]/.test(condition) ? name + condition : `${name} ${condition}`;
}

/** Adds the words of a recipe or config file. */
export function withMessage(text: string, message: string | undefined): string {
  return message ? `${text}: ${message.trim().replace(/\s+/g, " ")}` : text;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
