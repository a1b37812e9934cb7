/**
 * A linker stores a string that is the end of another only once: "lib" may point into "/opt/lib".
 * Nothing in the file records that, so this many bytes at the end of a string are never changed.
 * A longer string is most unlikely to equal the end of a path by chance.
 */
export const SHARED_TAIL_BYTES = 7;

export const keepsTail = (old: string, next: string): boolean =>
  next.endsWith(old.slice(-SHARED_TAIL_BYTES));
