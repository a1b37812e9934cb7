import { existsSync, readFileSync } from "node:fs";
import type { RequestListener } from "node:http";
import { join } from "node:path";
import { sha256 } from "./archives.ts";

/** Serves a folder with ETags, as a plain web server does. */
export function serveFolder(folder: string): RequestListener {
  return (request, response) => {
    const path = join(folder, decodeURIComponent(request.url ?? ""));
    if (!existsSync(path)) return void response.writeHead(404).end();
    const contents = readFileSync(path);
    const etag = `"${sha256(contents)}"`;
    if (request.headers["if-none-match"] === etag) response.writeHead(304).end();
    else response.writeHead(200, { etag, "content-length": contents.length }).end(contents);
  };
}
