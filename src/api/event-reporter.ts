import type { ProgressEvent, Reporter } from "../context/reporter.ts";
import { packageName } from "../spec/package-name.ts";
import type { TspackEvent } from "./types.ts";

/** Undefined for what only a terminal has use for. */
function publicEvent(event: ProgressEvent): TspackEvent | undefined {
  switch (event.kind) {
    case "planned":
      return { kind: "planned", packages: event.tasks.map(({ node }) => packageName(node)) };
    case "activity":
      return { kind: "activity", package: packageName(event.task.node), activity: event.activity };
    case "output":
      return {
        kind: "output",
        package: packageName(event.task.node),
        output: Buffer.from(event.output),
      };
    case "download": {
      const { task, ...amounts } = event;
      return { ...amounts, package: packageName(task.node) };
    }
    case "finished": {
      const { task, status, seconds, error, logPath } = event.result;
      return { kind: "finished", package: packageName(task.node), status, seconds, error, logPath };
    }
    default:
      return undefined;
  }
}

/** Passes what operations report to `send`. As on a terminal, each distinct warning comes once. */
export function eventReporter(send: (event: TspackEvent) => void): Reporter {
  const warned = new Set<string>();
  return {
    status: (message) => send({ kind: "status", message }),
    note: (message) => send({ kind: "note", message }),
    warn(message) {
      if (!warned.has(message)) send({ kind: "warning", message });
      warned.add(message);
    },
    emit(event) {
      const shown = publicEvent(event);
      if (shown) send(shown);
    },
  };
}
