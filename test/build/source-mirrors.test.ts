import { expect, test } from "vitest";
import { mirrorPaths } from "../../src/build/source-mirrors.ts";

test.each([
  ["https://github.com/me/app/tarball/v1.0", "app/app-1.0.tar.gz"],
  ["https://github.com/me/app/zipball/v1.0", "app/app-1.0.zip"],
  ["https://example.org/get?file=app-1.0.tgz", "app/app-1.0.tgz"],
])("%s lies in a mirror at %s", (url, path) => {
  expect(mirrorPaths({ kind: "url", urls: [url], expand: true }, "app/app-1.0").byName).toBe(path);
});
