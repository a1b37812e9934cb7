import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Parser } from "htmlparser2";
import { HttpStatusError, type HttpClient } from "../../system/http-client.ts";
import { localPathOf } from "../../system/local-path-of.ts";

export interface PageLinks {
  /** Where the page is, after redirects. */
  readonly url: string;
  readonly links: readonly string[];
  /** Parts of the page that a browser would load into it, as GitHub does a release's files. */
  readonly fragments: readonly string[];
}

const LONGEST_PAGE_BYTES = 32 << 20;

function linksIn(html: string, url: string): PageLinks {
  const links: string[] = [];
  const fragments: string[] = [];
  let base = url;
  function resolve(reference: string | undefined): string[] {
    if (reference === undefined || !URL.canParse(reference, base)) return [];
    const target = new URL(reference, base);
    target.hash = "";
    // A page on the web has no business naming files on this machine.
    const isAllowed = /^(https?|ftp):$/.test(target.protocol) || url.startsWith(target.protocol);
    return isAllowed ? [target.href] : [];
  }
  new Parser({
    onopentag(tag, { href, src }) {
      if (tag === "base") base = resolve(href)[0] ?? base;
      if (tag === "a") links.push(...resolve(href));
      if (tag === "include-fragment") fragments.push(...resolve(src));
    },
  }).end(html);
  return { url, links, fragments };
}

function localLinks(path: string): PageLinks {
  if (!statSync(path).isDirectory())
    return linksIn(readFileSync(path, "utf8"), pathToFileURL(path).href);
  const links = readdirSync(path, { withFileTypes: true }).map(
    (entry) => pathToFileURL(join(path, entry.name, entry.isDirectory() ? "/" : "")).href,
  );
  return { url: pathToFileURL(join(path, "/")).href, links, fragments: [] };
}

/** The links of a web page, or the entries of a local folder. Any other file has none. */
export async function pageLinks(url: string, client: HttpClient): Promise<PageLinks> {
  const path = localPathOf(url);
  if (path !== undefined) return localLinks(path);
  if (!/^https?:/i.test(url)) throw new Error("only web pages and folders can be searched");
  const request = { headers: { accept: "text/html, */*;q=0.5" } };
  return client.send(new URL(url), request, async ({ statusCode, headers, body, url: reached }) => {
    if (statusCode !== 200) throw new HttpStatusError(statusCode);
    const chunks: Buffer[] = [];
    let length = 0;
    if (/html|^text\/plain/.test(String(headers["content-type"] ?? "html"))) {
      for await (const chunk of body as AsyncIterable<Buffer>) {
        chunks.push(chunk);
        if ((length += chunk.length) > LONGEST_PAGE_BYTES) break;
      }
    }
    return linksIn(Buffer.concat(chunks).toString(), reached.href);
  });
}
