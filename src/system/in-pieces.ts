const PIECE_BYTES = 1 << 20;

/**
 * Joins many small texts, of one character for each byte, into pieces that are worth a write.
 * Each piece reuses the memory of the one before.
 */
export function* inPieces(texts: Iterable<string>): Iterable<Buffer> {
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  let used = 0;
  for (const text of texts) {
    if (used + text.length > PIECE_BYTES) {
      yield piece.subarray(0, used);
      used = 0;
    }
    if (text.length > PIECE_BYTES) yield Buffer.from(text, "latin1");
    else used += piece.write(text, used, "latin1");
  }
  yield piece.subarray(0, used);
}
