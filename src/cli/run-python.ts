/* Runs users' Python on the terminal, and answers what it asks on a descriptor of its own. */
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { recipeCacheDirectory } from "../config/locations.ts";
import { activeLocationOf } from "../context/active-environment.ts";
import { configOf } from "../context/config.ts";
import { listed } from "../operations/query/find.ts";
import { openScriptSession } from "../operations/script/session.ts";
import type { Answers } from "../repo/python/host.ts";
import type { Variables } from "../shell/modification.ts";
import { messageOf } from "../system/errors.ts";
import { findPython } from "../system/find-python.ts";
import { onJsonLines } from "../system/json-lines.ts";
import { packageRoot } from "../system/package-root.ts";
import { formatListing, type ListingOptions } from "./output/package-listing.ts";
import { reportingAside } from "./output/terminal-reporter.ts";
import type { CommandContext } from "./parser/command.ts";
import { runInForeground } from "./run-in-foreground.ts";

const RUNNER = join(packageRoot, "share/spack/python/run_script.py");

/** For a script or extension, which may call tspack in turn. */
export function variablesForScript(context: CommandContext): Variables {
  return {
    ...context.variables,
    TSPACK: join(packageRoot, "bin", "tspack"),
    SPACK_ENV: activeLocationOf(context)?.directory,
    SPACK_COLOR: context.options.color ?? context.variables.SPACK_COLOR,
  };
}

function serve(channel: Duplex, answers: Answers): void {
  // One at a time: after Ctrl-C at the prompt, the next question can overtake an answer.
  let queue = Promise.resolve();
  onJsonLines(channel, ({ call, arguments: values }: { call: string; arguments: never[] }) => {
    queue = queue.then(async () => {
      let reply: object;
      try {
        reply = { result: await answers[call](...values) };
      } catch (error) {
        reply = { error: { message: messageOf(error) } };
      }
      channel.write(`${JSON.stringify(reply)}\n`);
    });
  });
  // The script has ended, and its status says how.
  channel.on("error", () => undefined);
}

/** Returns the exit status. `words` start with the code, module or file. */
export async function runPython(
  context: CommandContext,
  kind: "code" | "module" | "file" | "prompt" | "extension",
  words: readonly string[],
  isUnbuffered = false,
): Promise<number> {
  const { terminal } = context;
  const variables = variablesForScript(context);
  const python = [findPython(variables), isUnbuffered ? "-Bu" : "-B"];
  const cache = join(recipeCacheDirectory(configOf(context)), "python");
  const session = await openScriptSession(reportingAside(context));
  const answers = {
    ...session.answers,
    listing: (hashes: string[], options: ListingOptions, showsPaths: boolean) =>
      formatListing(hashes.map(session.nodeOf).map(listed), {
        ...options,
        path: showsPaths ? ({ spec }) => session.prefixOf(spec) : undefined,
        paint: terminal.paint,
        width: terminal.outputIsTerminal ? terminal.columns : undefined,
      }),
  };
  try {
    return await runInForeground([...python, RUNNER, cache, kind, ...words], variables, {
      onChannel: (channel) => serve(channel, answers),
    });
  } finally {
    await session.close();
  }
}
