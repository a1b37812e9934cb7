import { createWriteStream, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Dispatcher } from "undici";
import type { DownloadOptions } from "./download.ts";

type Answer = Pick<Dispatcher.ResponseData, "statusCode" | "headers" | "body">;

/** A weak tag does not promise the same bytes, so servers refuse it in If-Range. */
function versionOf({ headers: { etag, "last-modified": modified } }: Answer): string {
  return String((typeof etag === "string" && !etag.startsWith("W/") ? etag : modified) ?? "");
}

/** A body on its way to a file, over all attempts of one request. Each goes on where the last broke. */
export class ResumableBody {
  /** The most bytes that any attempt has left in the file. */
  furthest = 0;
  #kept?: { readonly bytes: number; readonly total: number; readonly version: string };

  /** Asks for what is missing, unless the file has changed. */
  get headers(): Record<string, string> {
    if (!this.#kept) return {};
    const { bytes, version } = this.#kept;
    return { range: `bytes=${bytes}-`, ...(version && { "if-range": version }) };
  }

  /** The status, with 200 for the awaited rest. Undefined for any other part: ask anew for all. */
  statusOf(answer: Answer): number | undefined {
    const { statusCode, headers } = answer;
    if (!this.#kept || (statusCode !== 206 && statusCode !== 416)) return statusCode;
    const { bytes, total, version } = this.#kept;
    const isRest = headers["content-range"] === `bytes ${bytes}-${total - 1}/${total}`;
    if (isRest && [version, ""].includes(versionOf(answer))) return 200;
    this.#kept = undefined;
    return undefined;
  }

  async save(
    answer: Answer,
    path: string,
    onProgress?: DownloadOptions["onProgress"],
  ): Promise<void> {
    const { statusCode, headers, body } = answer;
    const kept = statusCode === 206 ? this.#kept : undefined;
    const total = kept?.total ?? (Number(headers["content-length"]) || undefined);
    let received = kept?.bytes ?? 0;
    const file = createWriteStream(path, { flags: kept ? "a" : "w" });
    const closed = new Promise<void>((resolve) => file.once("close", resolve));
    const written = pipeline(body, file);
    body.on("data", (chunk: Buffer) => onProgress?.((received += chunk.length), total));
    try {
      await written;
    } catch (error) {
      // A write that is under way would otherwise land after the size was taken.
      await closed;
      const bytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      const version = kept?.version ?? versionOf(answer);
      this.#kept = total && bytes > 0 && bytes < total ? { bytes, total, version } : undefined;
      if (kept) this.furthest = Math.max(this.furthest, bytes);
      throw error;
    }
  }
}
