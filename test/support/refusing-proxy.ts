import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

/** A proxy on 127.0.0.1 that forwards nothing. A program given `env` meets it, not the network. */
export async function refusingProxy() {
  const refused: (string | undefined)[] = [];
  const server = createServer((request, response) => {
    refused.push(request.url);
    response.writeHead(403).end();
  });
  server.on("connect", (request, socket) => {
    refused.push(request.url);
    socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    refused,
    env: { http_proxy: url, https_proxy: url, all_proxy: url, no_proxy: "127.0.0.1,localhost" },
    close(): void {
      server.closeAllConnections();
      server.close();
    },
  };
}
