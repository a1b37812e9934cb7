import { statSync } from "node:fs";
import { DEFAULT_ATTEMPTS, silenceMilliseconds } from "./download-limits.ts";
import type { DownloadOptions } from "./download.ts";
import { captureProcess } from "./process.ts";

const GLANCE_MILLISECONDS = 100;
/** Exit statuses of curl. */
const NO_SUCH_FILE = 78;
const BROKEN_TRANSFER = [18, 56];

/** curl's own timeouts leave out some steps of the dialogue, so the file's growth is watched. */
export async function downloadFtp(
  url: string,
  path: string,
  options: DownloadOptions,
): Promise<void> {
  const { variables, insecure, onProgress, attempts = DEFAULT_ATTEMPTS } = options;
  const patience = silenceMilliseconds(options) || Infinity;
  const silence = new AbortController();
  const signal = AbortSignal.any([silence.signal, ...(options.signal ? [options.signal] : [])]);
  let received = 0;
  // Logging in takes several exchanges, and gets the same time again.
  let deadline = Date.now() + 2 * patience;
  const watch = setInterval(() => {
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size > received) {
      deadline = Date.now() + patience;
      received = size;
      onProgress?.(size, undefined);
    } else if (Date.now() > deadline) silence.abort();
  }, GLANCE_MILLISECONDS);

  const flags = ["--fail", "--silent", "--show-error", "--no-buffer", "--globoff"];
  const args = [...flags, "--netrc-optional", "--continue-at", "-", "--output", path];
  if (insecure) args.push("--insecure");
  // On standard input, where other users cannot read a password in it.
  const input = `url = ${JSON.stringify(url)}\n`;
  const settings = { variables, signal, input, allowFailure: true };
  try {
    for (let attempt = 1; ; attempt++) {
      const { status, stderr } = await captureProcess("curl", [...args, "--config", "-"], settings);
      if (status === 0) return;
      if (attempt < attempts && BROKEN_TRANSFER.includes(status)) continue;
      const code = status === NO_SUCH_FILE ? "ENOENT" : undefined;
      throw Object.assign(new Error(stderr.trim() || `curl exited with ${status}`), { code });
    }
  } catch (cause) {
    throw silence.signal.aborted ? new Error("timed out waiting for the server", { cause }) : cause;
  } finally {
    clearInterval(watch);
  }
}
