/* Works out what a package is called from the address of one of its releases. */
import { partsOfUrl, stemOf } from "../recipe/url-version.ts";

/** Sites whose paths name the project. Any host that uses a forge's paths counts as one. */
const PROJECT_PATHS = [
  /^\w+:\/\/(?:www\.|codeload\.)?(?:github\.com|bitbucket\.org|codeberg\.org)\/(?:downloads\/)?[^/]+\/([^/]+)\//,
  /\/api\/v4\/projects\/[^/]*%2F([^/]+)\//i,
  /\/([^/]+)\/(?:-\/|repository\/archive|archive\/refs|releases\/download)\b/,
];
/** File names that say nothing about the project. */
const ANONYMOUS =
  /^(v|rel|release|version|archive|downloads?|source|src|latest|master|main|tags?|.*\.(php|cgi))?$/i;
/** What may stand between a name and its version. */
const FILLER =
  /([._-](v|rel|release|bin|src|sources?|snapshot|opensource|linux\d*|x86[_-]64)|Src|Source|(?<=[a-z])V)*[._-]?$/;

/** Package names hold lower-case letters, digits and dashes. */
export function simplifyName(name: string): string {
  return name
    .toLowerCase()
    .replace(/\+\+/g, "pp")
    .replace(/\+/g, "-plus")
    .replace(/[^a-z0-9]+/g, "-")
    .replace(/^-|-$/g, "");
}

function beforeVersion(name: string, version: string | undefined): string {
  const stem = stemOf(name);
  const at = version === undefined ? -1 : stem.lastIndexOf(version);
  if (at < 0) return stem;
  return stem.slice(0, at).replace(FILLER, "");
}

export function guessName(url: string, version: string | undefined): string | undefined {
  const { path, names } = partsOfUrl(url);
  const project = PROJECT_PATHS.map((pattern) => pattern.exec(url)?.[1]).find(Boolean);
  const versioned = names.filter((name) => version !== undefined && name.includes(version));
  const folders = path.split("/").slice(0, -1).reverse();
  const candidates = [...versioned, names[0], ...folders].map((name) =>
    beforeVersion(name, version),
  );
  const name = project ?? candidates.find((each) => /[a-z]/i.test(each) && !ANONYMOUS.test(each));
  return simplifyName(name?.replace(/\.git$/, "") ?? "") || undefined;
}
