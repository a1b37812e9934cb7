import type { ServerResponse } from "node:http";

export interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
}

/** Whatever a log holds, a browser runs no code but the page's own, and guesses no type. */
const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-cache",
};

export const jsonReply = (value: object, status = 200): Reply => ({
  status,
  type: "application/json",
  body: `${JSON.stringify(value)}\n`,
});

export const errorReply = (status: number, code: string, message: string): Reply =>
  jsonReply({ error: { code, message } }, status);

export function sendReply(response: ServerResponse, { status, type, body }: Reply): void {
  response.writeHead(status, {
    ...HEADERS,
    ...(status === 401 && { "www-authenticate": "Bearer" }),
    "content-type": `${type}; charset=utf-8`,
    "content-length": Buffer.byteLength(body),
  });
  response.end(body);
}
