import type { Phase } from "../records.ts";
import { LONGEST_SILENCE_MILLISECONDS } from "../vocabulary.ts";
import type { MonitorDatabase } from "./database.ts";

/** Ends the builds whose install has gone silent, as when it was killed. A later report revives one. */
export function markLostBuilds(database: MonitorDatabase, now = Date.now()): void {
  const silent = database.all<{ key: number; heard: number; phases: string }>(
    `SELECT key, heard_at AS heard, phases FROM builds JOIN build_details ON build = key
     WHERE status = 'running' AND heard_at < ?`,
    now - LONGEST_SILENCE_MILLISECONDS,
  );
  if (silent.length === 0) return;
  database.transaction(() => {
    for (const { key, heard, phases } of silent) {
      const ending = { status: "lost", finishedAt: new Date(heard).toISOString() };
      const closed = (JSON.parse(phases) as Phase[]).map((phase) =>
        phase.finishedAt ? phase : { ...phase, ...ending },
      );
      database.run("UPDATE builds SET status = 'lost', finished_at = ? WHERE key = ?", heard, key);
      database.run(
        "UPDATE build_details SET phases = ? WHERE build = ?",
        JSON.stringify(closed),
        key,
      );
    }
  });
}
