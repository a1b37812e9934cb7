const LONGEST = 300;

/** Input to quote in a message, which must stay readable however long the input is. */
export const excerpt = (text: string): string =>
  text.length > LONGEST ? `${text.slice(0, LONGEST)}...` : text;
