import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { expect, test } from "vitest";
import { onJsonLines } from "../../src/system/json-lines.ts";

test.each([1, 5, 100])(
  "whole lines arrive in chunks of %i bytes, and a cut one never",
  async (size) => {
    const bytes = Buffer.from('{"a":"é\u2028"}\n[1]\n{"cut":');
    const chunks = [];
    for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
    const stream = Readable.from(chunks, { objectMode: false });
    const received: unknown[] = [];
    onJsonLines(stream, (message) => received.push(message));
    await finished(stream);
    expect(received).toEqual([{ a: "é\u2028" }, [1]]);
  },
);
