import { onTestFinished } from "vitest";
import { serveMonitor } from "../../support/monitor-server.ts";
import type { Sandbox } from "../../support/sandbox.ts";

/** A monitor that lasts for the current test, and `run` for commands that report to it. */
export async function monitored(sandbox: Sandbox, ...options: string[]) {
  const server = await serveMonitor(sandbox, ...options);
  onTestFinished(async () => void (await server.stop()));
  const run = (args: string, token = server.token) =>
    sandbox.attempt([...args.split(" "), "--monitor-host", server.url], {
      env: { SPACKMON_TOKEN: token },
    });
  const builds = async () =>
    Object.fromEntries(
      (await server.json("builds")).items.map((one: { name: string }) => [one.name, one]),
    );
  return { ...server, run, builds };
}
