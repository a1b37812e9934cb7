import { expect, test } from "vitest";
import { formatModuleIndex, INDEX_FILE, readModuleIndex } from "../../src/modules/module-index.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("an index beyond the limit of YAML files is read back, whatever its names", () => {
  const index = new Map(
    Array.from({ length: 30_000 }, (_, number) => [
      String(number).padStart(32, "a"),
      { path: `/é "m"\\\n\x01/${number}`, name: `7zip/${number}`, formerPaths: ["/m/a", '/m/"]'] },
    ]),
  );
  const root = temporaryDirectory({ [INDEX_FILE]: formatModuleIndex(index) });
  expect(formatModuleIndex(readModuleIndex(root, expect.fail))).toBe(formatModuleIndex(index));
});
