import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { sha256 } from "./archives.ts";
import { temporaryServer } from "./http-server.ts";

export interface MockRegistryOptions {
  tagsPerPage?: number;
  /** Sees each request first, and returns whether it has answered. */
  intercept?: (request: IncomingMessage, response: ServerResponse, body: Buffer) => unknown;
}

/** A registry in memory, for what a real one cannot be made to do. Keys are "REPOSITORY NAME". */
export async function mockRegistry({ tagsPerPage = 100, intercept }: MockRegistryOptions = {}) {
  const blobs = new Map<string, Buffer>();
  const manifests = new Map<string, Buffer>();

  async function answer(request: IncomingMessage, response: ServerResponse) {
    const body = await buffer(request);
    if (await intercept?.(request, response, body)) return;
    const { pathname, searchParams: query } = new URL(request.url ?? "", "http://registry");
    const [, repository, kind, name] =
      /^\/v2\/(.+)\/(blobs\/uploads|blobs|manifests|tags)\/([^/]*)$/.exec(pathname) ?? [];
    const key = `${repository} ${name}`;
    if (kind === "tags") {
      const rest = [...manifests.keys()]
        .filter((one) => one.startsWith(`${repository} `))
        .map((one) => one.split(" ")[1])
        .filter((tag) => tag > (query.get("last") ?? ""))
        .sort();
      const tags = rest.slice(0, tagsPerPage);
      if (rest.length > tags.length)
        response.setHeader("link", `<${pathname}?last=${tags.at(-1)}>; rel="next"`);
      return response.end(JSON.stringify({ tags }));
    }
    if (kind === "blobs/uploads") {
      const digest = query.get("mount") ?? query.get("digest");
      const blob = request.method === "PUT" ? body : blobs.get(`${query.get("from")} ${digest}`);
      if (!blob) return response.writeHead(202, { location: `${pathname}one?state=a%2Bb` }).end();
      if (digest !== `sha256:${sha256(blob)}`) return response.writeHead(400).end();
      blobs.set(`${repository} ${digest}`, blob);
      return response.writeHead(201).end();
    }
    if (request.method === "PUT") {
      manifests.set(key, body);
      return response.writeHead(201).end();
    }
    const found = (kind === "blobs" ? blobs : manifests).get(key);
    return response.writeHead(found ? 200 : 404).end(found);
  }

  const server = await temporaryServer((request, response) => void answer(request, response));
  const json = (bytes?: Buffer) => JSON.parse(String(bytes));
  return {
    ...server,
    blobs,
    manifests,
    host: new URL(server.url).host,
    image(repository: string, tag: string) {
      const manifest = json(manifests.get(`${repository} ${tag}`));
      return { manifest, config: json(blobs.get(`${repository} ${manifest.config.digest}`)) };
    },
  };
}
