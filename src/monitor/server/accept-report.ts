import type { IncomingMessage } from "node:http";
import type { MonitorDatabase } from "../database/database.ts";
import { storeRecords } from "../database/store-records.ts";
import { noteTokenUse } from "../database/tokens.ts";
import { parseReport } from "../parse-report.ts";
import { LARGEST_REPORT_BYTES, SERVICE_NAME } from "../vocabulary.ts";
import { errorReply, jsonReply, type Reply } from "./reply.ts";

/** Nothing if it is too large. That is still read to its end, or the client would miss the reply. */
async function bodyOf(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= LARGEST_REPORT_BYTES) chunks.push(chunk);
  }
  return size <= LARGEST_REPORT_BYTES ? Buffer.concat(chunks).toString() : undefined;
}

/** Stores all of a report or none of it. */
export async function acceptReport(
  database: MonitorDatabase,
  request: IncomingMessage,
  reporter: string,
): Promise<Reply> {
  const body = await bodyOf(request);
  if (body === undefined) {
    return errorReply(413, "TOO_LARGE", `A report may have ${LARGEST_REPORT_BYTES >> 20} MiB.`);
  }
  const records = parseReport(body);
  database.transaction(() => {
    noteTokenUse(database, reporter);
    storeRecords(database, records, reporter);
  });
  return jsonReply({ service: SERVICE_NAME, accepted: records.length });
}
