import fc from "fast-check";
import { expect, test } from "vitest";
import { quote } from "../../src/shell/quote.ts";
import { splitShellWords } from "../../src/shell/split-words.ts";

test("quoted words come back as they were", () => {
  fc.assert(
    fc.property(fc.array(fc.string()), (words) => {
      expect(splitShellWords(words.map((word) => quote(word)).join("  "))).toEqual(words);
    }),
  );
});

test("double quotes, backslashes and an open quote", () => {
  const text = String.raw`a="b \"c\" \d" e\ f 'g h`;
  expect(splitShellWords(text)).toEqual([String.raw`a=b "c" \d`, "e f", "g h"]);
});
