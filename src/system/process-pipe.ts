import { spawnSync } from "node:child_process";
import { constants, openSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { temporarySibling } from "./atomic-file.ts";
import { TspackError } from "./errors.ts";

/** Makes a named pipe that only this user can open, and returns its path. */
export function makeNamedPipe(): string {
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` };
  let problem = "";
  for (const directory of new Set([tmpdir(), "/tmp"])) {
    const path = temporarySibling(join(directory, "tspack-pipe"));
    const { status, error, stderr } = spawnSync("mkfifo", ["-m", "600", path], { env });
    if (status === 0) return path;
    problem ||= error?.message ?? String(stderr).trim();
  }
  throw new TspackError("PIPE_FAILED", `Cannot make a named pipe: ${problem}`, {
    hint: "Set TMPDIR to a folder that you can write.",
  });
}

/**
 * A real pipe. Node's own are sockets, on which a build's `echo > /dev/stderr` fails, and cannot
 * carry two streams in their true order. The caller closes `writeEnd`.
 */
export function openPipe(): { reader: Socket; writeEnd: number } {
  const path = makeNamedPipe();
  try {
    const readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const writeEnd = openSync(path, constants.O_WRONLY);
    return { reader: new Socket({ fd: readEnd, readable: true, writable: false }), writeEnd };
  } finally {
    rmSync(path);
  }
}
