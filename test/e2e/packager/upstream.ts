import type { RequestListener } from "node:http";
import { tarGzOf } from "../../support/archives.ts";
import { temporaryServer } from "../../support/http-server.ts";

/** A .tar.gz that holds these files in the folder `top`. */
export function releaseOf(top: string, files: Record<string, string>): Buffer {
  return tarGzOf(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${top}/${path}`, text])),
  );
}

/** A download site with a page of links for each folder. `files` may change while it runs. */
export function upstream(files: Record<string, string | Buffer>) {
  const listener: RequestListener = (request, response) => {
    const path = request.url!.slice(1);
    if (path in files) return void response.end(files[path]);
    const below = Object.keys(files).filter((name) => name.startsWith(path));
    if (below.length === 0 || !/(^|\/)$/.test(path)) return void response.writeHead(404).end();
    const names = new Set(below.map((name) => name.slice(path.length).replace(/\/.*/, "/")));
    response.writeHead(200, { "content-type": "text/html" });
    response.end([...names].map((name) => `<a href="${name}">${name}</a>`).join("\n"));
  };
  return temporaryServer(listener);
}

/** A package.py that needs no other repository. `body` is indented already. */
export const pythonRecipe = (className: string, body: string) =>
  `from spack.package import *\n\nclass ${className}(Package):\n    """A package."""\n${body}\n`;
