/* Finds the version in a download address, so that another can be put in its place. */

const EXTENSION = /(\.tar)?\.(gz|bz2?|xz|zst|lz|Z|tgz|tbz2?|txz|tar|TAR|zip|whl|deb|rpm)$/;

// Words that follow the version in a file name, and describe the file rather than the release.
const CONTENTS =
  "src(_0)?|[Ss]ources?|code|bin|binary|all|full|single|complete|dist|file|[Ii]nstall";
const FORMATS = "jar|run|sh|gem|rock|tar|dynamic|static|cpp|gtk|with[a-zA-Z_-]+";
const STATUS = "release|rel|stable|[Ff]inal|orig|public|oss|gpl|incubating|[Uu]niversal";
const MACHINES =
  "x86([_-]64)?|x64|amd64|ia32|i[356]86(_64)?|intel|64bit|ppc64(le)?|aarch64|armv?(7l|6l|64)?";
const SYSTEMS =
  "[Ll]inux(_?64)?|LINUX|centos|[Uu]ni?x|[Ss]un[Oo][Ss]|[Mm]ac[Oo][Ss][Xx]?|[Oo][Ss][Xx]" +
  "|[Dd]arwin(64)?|[Aa]pple|[Ww]in(dows|32|64)?|[Cc]ygwin(32|64)?|[Mm]ingw";
const WHEEL_TAGS = "-(py|cp)[23][^-]*-[^-]+-[^-]+";
const WORDS = [CONTENTS, FORMATS, STATUS, MACHINES, SYSTEMS].join("|");
// The bound keeps a name from a web page from taking exponential time.
const DESCRIPTION = new RegExp(`([._-]?(${WORDS}|\\+)){0,6}(${WHEEL_TAGS})?$`);

/** A build's platform, and all after it, may follow a version in any form. */
const PLATFORM =
  /(?<=\d\.\d+[a-z]?\d*)(~|[_-]+(ubuntu|rhel|sles|centos|linux|deb|rpm|gcc|offline|archive)(?![a-z])|(-\d+)?-(py|cp)[23]).*/i;
const TRIPLE = /[_-](x86_64|aarch64)-(unknown|apple|pc)-.*/;

/** From the surest sign of a version to the faintest. */
const SHAPES = [
  /^v?(\d[\d.]*)-[a-z]+_[a-z_]+$/,
  // Spack reads Tool_V0.0.7 as release 0.7 of Tool_V0, and recipes number their versions to fit.
  /^[a-zA-Z]+_V\d+\.(\d[\d.]*)$/,
  /^(?:v|V(?!\d+_))?(\d+(?:[._-][\w.-]*)?)$/,
  /^[a-zA-Z+._-]+[._-]v?(\d[\d._-]*)$/,
  /^[a-zA-Z+-]*(\d[\da-zA-Z-]*)$/,
  /^[a-zA-Z+_]*(\d\w*)$/,
  /^[a-zA-Z+]+(\d+\.\d[\da-zA-Z.-]*)$/,
  /[_-][vVr]?(\d+(?:\.\w|_\d)[\w.+-]*)$/,
  /^[a-zA-Z+.]+?\.?v?(\d+\.\d[\w.-]*)$/,
  /[._-][vr]?(\d[\w.-]*)$/,
];
/** What a file's name may add to the version that its folder has, without being another release. */
const LABEL = /^[-+](?!rc|alpha|beta|pre|dev|patch|[a-z]\d{0,3}$)[a-z]/i;
const FOLDER = /\/(?:[a-zA-Z]+[.-])?v?(\d[\w.-]*\d|\d)(?=\/)/g;

/** A file's name without its extension and the words that describe it. */
export const stemOf = (name: string): string =>
  name.replace(EXTENSION, "").replace(TRIPLE, "").replace(PLATFORM, "").replace(DESCRIPTION, "");

export interface UrlParts {
  /** The scheme and the host. */
  readonly origin: string;
  readonly path: string;
  /** What may be the name of the file: the path's last part, then the values in the query. */
  readonly names: readonly string[];
}

export function partsOfUrl(url: string): UrlParts {
  const [, origin = "", whole, query = ""] = /^(\w+:\/\/[^/]*)?([^?#]*)(?:\?([^#]*))?/.exec(url)!;
  const path = /(sourceforge|sf)\.net$/.test(origin) ? whole.replace(/\/download$/, "") : whole;
  // The number of a forum's attachment or session looks like a version.
  const telling = query.split("&").filter((parameter) => !/^s?id=[\da-f]+$/.test(parameter));
  const values = telling.map((parameter) => parameter.replace(/.*=/, ""));
  return { origin, path, names: [path.replace(/.*\//, ""), ...values.reverse()] };
}

/** Looks in the file name, then in the query, then in the folders. */
export function versionInUrl(url: string): string | undefined {
  const { path, names } = partsOfUrl(url);
  const inFolder = [...path.matchAll(FOLDER)].at(-1)?.[1];
  const inName = names
    .map((name) => stemOf(name.replaceAll("%20", "-")))
    .flatMap((stem) => SHAPES.flatMap((shape) => shape.exec(stem)?.[1] ?? []))
    .at(0);
  const hasLabel =
    inFolder && inName?.startsWith(inFolder) && LABEL.test(inName.slice(inFolder.length));
  return hasLabel ? inFolder : (inName ?? inFolder);
}

export const escapeRegExp = (text: string): string => text.replace(/[^\w]/g, "\\$&");

/** The address with `{version}` wherever it has that version, other than within a longer number. */
export function templateOfUrl(url: string, version: string): string {
  const { origin } = partsOfUrl(url);
  const rest = url.slice(origin.length);
  const places = [...rest.matchAll(new RegExp(`(?<!\\d)${escapeRegExp(version)}(?!\\.?\\d)`, "g"))];
  const standsApart = ({ index }: RegExpExecArray): boolean =>
    /[/._=-][vr]?$/.test(rest.slice(0, index)) &&
    !/^[a-z]/i.test(rest.slice(index + version.length));
  // A plain number also turns up by chance, as in libxml2 or bz2.
  const apart = /^\d+$/.test(version) ? places.filter(standsApart) : places;
  const chosen =
    apart.length > 0
      ? apart
      : places.filter(({ index }) => index < rest.replace(EXTENSION, "").length).slice(-1);
  const fill = (text: string, { index }: RegExpExecArray): string =>
    `${text.slice(0, index)}{version}${text.slice(index + version.length)}`;
  return origin + chosen.reduceRight(fill, rest);
}
