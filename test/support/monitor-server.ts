import { tspackPath, type Sandbox } from "./sandbox.ts";

/** Runs `tspack monitor serve` on a free port. `token` is there if this was its first start. */
export async function serveMonitor(sandbox: Sandbox, ...args: string[]) {
  const server = sandbox.spawn(tspackPath, ["monitor", "serve", "--port", "0", ...args]);
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    server.stdout.on("data", (chunk) => {
      const found = /is at (http\S+)\n/.exec((output += chunk));
      if (found) resolve(found[1]);
    });
    void server.then(({ stderr }) => reject(new Error(`The monitor did not start.\n${stderr}`)));
  });
  const text = async (path: string) => (await fetch(`${url}/api/v1/${path}`)).text();
  return {
    url,
    token: /SPACKMON_TOKEN=(\S+)/.exec(output)?.[1] ?? "",
    text,
    json: async (path: string) => JSON.parse(await text(path)),
    stop(signal: NodeJS.Signals = "SIGTERM") {
      server.kill(signal);
      return server;
    },
  };
}
