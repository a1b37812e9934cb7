/* What the address of one release says about the others: where they are listed, and how they look. */
import { escapeRegExp, partsOfUrl, templateOfUrl, versionInUrl } from "../../recipe/url-version.ts";

export interface ListingPage {
  readonly url: string;
  /** How many links below it the releases may lie. */
  readonly depth: number;
  /** Of the links below it, follow only those whose next part looks like this. */
  readonly folder?: RegExp;
}

export interface ReleasePattern {
  readonly pages: readonly ListingPage[];
  /** Undefined for a link to anything but a release. */
  versionOf(link: string): string | undefined;
}

const USUAL_VERSION = String.raw`\d+(?:[._-]\d+)*(?:[._-]?(?:alpha|beta|rc|RC|pre|dev|post|patch|pl|[a-z])(?:[._-]?\d+)*)?`;
const ANY_VERSION = String.raw`\d[\w.-]*`;

/** Sites that list releases elsewhere than in the folder of the file. */
const LISTINGS: readonly (readonly [RegExp, ...string[]])[] = [
  [/^(.+?)\/-\/(?:archive|releases)\/.*/, "$1/-/tags"],
  [/^(\w+:\/\/[^/]+\/[^/]+\/[^/]+)\/(?:archive|releases\/download)\/.*/, "$1/releases", "$1/tags"],
  [/^(\w+:\/\/bitbucket\.org\/[^/]+\/[^/]+)\/.*/, "$1/downloads/?tab=tags", "$1/downloads/"],
  [/^(.+\/src\/contrib)\/([^/_]+)_[^/]+$/, "$1/", "$1/Archive/$2/"],
  [
    /^\w+:\/\/(?:files\.pythonhosted\.org|pypi\.io)\/.*\/([^/]+?)-\d[^/]*$/,
    "https://pypi.org/simple/$1/",
  ],
];

function pagesFor(url: string, version: string): ListingPage[] {
  const special = LISTINGS.filter(([pattern]) => pattern.test(url))
    .slice(0, 1)
    .flatMap(([pattern, ...pages]) =>
      pages.map((page) => ({ url: url.replace(pattern, page), depth: 0 })),
    );
  const { origin, path } = partsOfUrl(url);
  const folders = path.split("/").slice(0, -1);
  const pageAt = (count: number): string => `${origin}${folders.slice(0, count).join("/")}/`;
  const own = { url: pageAt(folders.length), depth: 0 };
  if (special.length > 0) return [...special, own];
  // Each release, or each series such as v1.2, may have a folder to itself.
  const at = folders.findLastIndex((folder) => {
    const number = /\d[\d._]*/.exec(folder)?.[0];
    return number !== undefined && `${version}.`.startsWith(`${number}.`);
  });
  if (at < 0 || folders.length - at > 2) return [own];
  const folder = new RegExp(`^${escapeRegExp(/^\D*/.exec(folders[at])?.[0] ?? "")}\\d`);
  return [own, { url: pageAt(at), depth: folders.length - at, folder }];
}

/** Links escape characters or not as they please, and may end in a checksum or a way of fetching. */
const comparable = (url: string): string =>
  process
    .getBuiltinModule("node:querystring")
    .unescape(url.replace(/#.*/, "").replace(/\/download$/, ""));

/** `known` is the version that the address is of, however it spells it. */
export function releasePattern(url: string, known?: string): ReleasePattern | undefined {
  const spellings = known ? [".", "_", "-"].map((mark) => known.replace(/[._-]/g, mark)) : [];
  const spelling = [known, ...spellings, versionInUrl(url)].find(
    (each) => each !== undefined && templateOfUrl(url, each) !== url,
  );
  if (spelling === undefined) return undefined;
  const template = comparable(templateOfUrl(url, spelling));
  const ending = template.slice(template.lastIndexOf("/", template.lastIndexOf("{version}")) + 1);
  const shape = new RegExp(`^${USUAL_VERSION}$`).test(spelling) ? USUAL_VERSION : ANY_VERSION;
  const [first, ...rest] = ending.split("{version}").map(escapeRegExp);
  const pattern = new RegExp(`/${first}(${shape})${rest.join("\\1")}$`);
  const isRespelt = spelling !== known && spellings.includes(spelling);
  return {
    pages: pagesFor(url, spelling),
    versionOf(link) {
      const found = pattern.exec(comparable(link))?.[1];
      return isRespelt ? found?.replace(/[_-]/g, ".") : found;
    },
  };
}
