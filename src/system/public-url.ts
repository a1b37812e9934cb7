const TOKEN_PARAMETER =
  /(?<=[?&])([\w-]*(?:token|secret|password|signature|credential|key|auth)|sig)=[^\s&#"'{}]*[^\s&#"'{}.,:;)]/gi;

/** A URL as it may be shown to its user. `withPublicUrls` is for what others will read. */
export function withoutCredentials(text: string): string {
  return text.replace(/(:\/\/)[^/\s]*@/g, "$1").replace(TOKEN_PARAMETER, "$1=");
}

/** The parameters by which download sites say which file is meant. Any other may grant access. */
const PUBLIC_PARAMETER =
  /^(a|at|archive_format|dl|download|f|file|filename|format|full_index|h|id|inline|name|p|path|raw|ref|ref_type|rev|sf|sha|tag|v|version|view)=/i;

/** A text whose URLs have no login, and only the listed parameters. */
export function withPublicUrls(text: string): string {
  return withoutCredentials(text).replace(
    /(:\/\/[^\s?"'<>]*)\?([^\s"'<>]*[^\s"'<>.,:;)])/g,
    (_, start: string, query: string) => {
      const kept = query.split(/[&;]/).filter((parameter) => PUBLIC_PARAMETER.test(parameter));
      return kept.length > 0 ? `${start}?${kept.join("&")}` : start;
    },
  );
}
