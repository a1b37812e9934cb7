import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/package-root.ts";
import { manualPages, readPage } from "../support/manual.ts";

const withoutCode = (page: string) => readPage(page).replace(/^ *```[^]*?^ *```$/gm, "");

const anchorsOf = (page: string) =>
  [...withoutCode(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const linksIn = (page: string) =>
  [...withoutCode(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([text, path, anchor]) => ({ text, anchor, file: path ? join(dirname(page), path) : page }),
  );

test("every link leads to a file and a heading that exist", () => {
  const broken = [...manualPages, "CONTRIBUTING.md"].flatMap((page) =>
    linksIn(page)
      .filter(
        ({ file, anchor }) =>
          !existsSync(join(packageRoot, file)) || (anchor && !anchorsOf(file).includes(anchor)),
      )
      .map(({ text }) => `${page}: ${text}`),
  );
  expect(broken).toEqual([]);
});

test("the README leads to every page", () => {
  const linked = ["README.md", ...linksIn("README.md").map(({ file }) => file)];
  expect(manualPages.filter((page) => !linked.includes(page))).toEqual([]);
});
