import { Readable } from "node:stream";
import type { DownloadOptions } from "../download.ts";
import { HttpClient, type HttpRequest } from "../http-client.ts";

interface AwsRequest extends Pick<HttpRequest, "method" | "headers"> {
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly path: string;
  readonly query?: Record<string, string>;
  readonly body?: string | Uint8Array;
}

interface AwsRequestHandler {
  handle(request: AwsRequest): Promise<{ response: unknown }>;
}

/** Sends the AWS SDK's own requests, to STS and single sign-on, with the user's proxies and certificates. */
export function awsRequestHandler(network: DownloadOptions): AwsRequestHandler {
  const client = new HttpClient({ ...network, headers: undefined });
  return {
    handle({ protocol, hostname, port, path, query, method, headers, body }) {
      const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ""}${path}`);
      url.search = new URLSearchParams(query).toString();
      const request = { method, headers, body: body ? Buffer.from(body) : undefined };
      return client.send(url, request, async (answer) => ({
        response: {
          statusCode: answer.statusCode,
          headers: answer.headers,
          body: Readable.from([Buffer.from(await answer.body.arrayBuffer())]),
        },
      }));
    },
  };
}
