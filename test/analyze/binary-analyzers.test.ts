import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { libabigail } from "../../src/analyze/binary-analyzers.ts";
import { makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("abidw is not told of any debuginfod server", async () => {
  const [prefix, folder, tools] = [0, 1, 2].map(() => temporaryDirectory());
  copyFileSync("/bin/true", join(prefix, "true"));
  const script = '#!/bin/sh\necho "${DEBUGINFOD_URLS-unset}" > "$2"\n';
  writeFileSync(join(tools, "abidw"), script, { mode: 0o755 });
  await libabigail.run({
    ...{ node: makeNode("a"), prefix, folder },
    variables: { PATH: tools, DEBUGINFOD_URLS: "http://127.0.0.1:1" },
    signal: new AbortController().signal,
    warn: (message) => expect.fail(message),
  });
  expect(readFileSync(join(folder, "spack-analyzer-libabigail-true.xml"), "utf8")).toBe("unset\n");
});
