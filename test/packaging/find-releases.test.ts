import { expect, it } from "vitest";
import { findReleases } from "../../src/packaging/releases/find-releases.ts";
import { releasePattern } from "../../src/packaging/releases/release-pattern.ts";
import { temporaryServer } from "../support/http-server.ts";

const links = (...targets: string[]) =>
  targets.map((target) => `<a href="${target}">x</a>`).join("");

async function search(
  pageAt: (path: string) => string | undefined,
  example: string,
  depth?: number,
) {
  const { url, requests } = await temporaryServer((request, response) => {
    const page = pageAt(request.url!);
    response.writeHead(page === undefined ? 404 : 200, { "content-type": "text/html" }).end(page);
  });
  const warnings: string[] = [];
  const pages = depth === undefined ? [] : [{ url: `${url}/list/`, depth }];
  const found = await findReleases([releasePattern(url + example)!], pages, {
    download: { variables: {} },
    jobs: 4,
    warn: (message) => warnings.push(message),
  });
  const versions = found.releases.map(({ version }) => version);
  return { ...found, versions, warnings, asked: requests.map((request) => request.url) };
}

it("reads links however they are written, newest first", async () => {
  const page = `<A HREF=t-1.9.tgz>x</A><a class=b href='./t-1.10.tgz#top'>x</a>
    <!-- <a href="t-7.tgz"> --><a href="t-2&#46;0.tgz"><a href="file:///t-8.tgz"><a href="http://[">`;
  expect((await search(() => page, "/pub/t-1.0.tgz")).versions).toEqual(["2.0", "1.10", "1.9"]);
});

it("goes down from a list as deep as told, and never up or into a file", async () => {
  const pages: Record<string, string> = {
    "/list/": links("../other/", "a/", "?C=N", "t-1.1.tgz", "t-1.1.tgz.sig"),
    "/list/a/": links("t-1.2.tgz", "b/"),
    "/list/a/b/": links("t-1.3.tgz"),
  };
  const { versions, asked, problems } = await search((path) => pages[path], "/pub/t-1.0.tgz", 1);
  expect(versions).toEqual(["1.2", "1.1"]);
  expect(asked.sort()).toEqual(["/list/", "/list/a/", "/pub/"]);
  expect(problems).toEqual([expect.stringMatching(/\/pub\/: .*404/)]);
});

it("finds the folders of other series by itself", async () => {
  const pages: Record<string, string> = {
    "/pub/": links("v1.0/", "v2.0/", "docs/"),
    "/pub/v1.0/": links("t-1.0.3.tgz"),
    "/pub/v2.0/": links("t-2.0.1.tgz"),
  };
  const { versions, asked } = await search((path) => pages[path], "/pub/v1.0/t-1.0.3.tgz");
  expect(versions).toEqual(["2.0.1", "1.0.3"]);
  expect(asked).not.toContain("/pub/docs/");
});

it("loads the fragments of a forge's release page", async () => {
  const pages: Record<string, string> = {
    "/me/t/releases": `<include-fragment src="/me/t/releases/expanded_assets/v2.0">`,
    "/me/t/releases/expanded_assets/v2.0": links("/me/t/releases/download/v2.0/t-2.0.tgz"),
  };
  const { versions } = await search(
    (path) => pages[path],
    "/me/t/releases/download/v1.0/t-1.0.tgz",
  );
  expect(versions).toEqual(["2.0"]);
});

it("stops on a site without end", async () => {
  const { asked, warnings } = await search(() => links("a/", "b/"), "/pub/t-1.0.tgz", 99);
  expect(asked).toHaveLength(500);
  expect(warnings[0]).toMatch(/Stopped after 500 pages/);
});
