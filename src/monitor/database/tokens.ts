/* Only a token's digest is stored, so that a copy of the database lets nobody write. */
import { createHash, randomBytes } from "node:crypto";
import { TspackError, usageError } from "../../system/errors.ts";
import type { MonitorDatabase } from "./database.ts";
import { timeText } from "./rows.ts";

export interface TokenEntry {
  readonly name: string;
  readonly createdAt: string;
  readonly usedAt: string | null;
}

const digestOf = (token: string): string => createHash("sha256").update(token).digest("hex");

export function createToken(database: MonitorDatabase, name: string): string {
  if (!/^\w[\w.@-]{0,63}$/.test(name)) {
    throw usageError(`"${name}" cannot name a token.`, "Use letters, digits and . _ @ -");
  }
  const token = `tspm_${randomBytes(24).toString("hex")}`;
  const insert = "INSERT OR IGNORE INTO tokens (name, digest, created_at) VALUES (?, ?, ?)";
  if (database.run(insert, name, digestOf(token), Date.now()) > 0) return token;
  throw new TspackError("TOKEN_EXISTS", `There is a token named ${name} already.`, {
    hint: `Choose another name, or run \`tspack monitor token revoke ${name}\`.`,
  });
}

export function revokeToken(database: MonitorDatabase, name: string): void {
  if (database.run("DELETE FROM tokens WHERE name = ?", name) > 0) return;
  throw new TspackError("UNKNOWN_TOKEN", `No token is named ${name}.`, {
    hint: "`tspack monitor token list` shows the names.",
  });
}

export const listTokens = (database: MonitorDatabase): TokenEntry[] =>
  database.all(
    `SELECT name, ${timeText("created_at")} AS createdAt, ${timeText("used_at")} AS usedAt
     FROM tokens ORDER BY name`,
  );

/** The name of a valid token. */
export const nameOfToken = (database: MonitorDatabase, token: string): string | undefined =>
  database.first<{ name: string }>("SELECT name FROM tokens WHERE digest = ?", digestOf(token))
    ?.name;

export function noteTokenUse(database: MonitorDatabase, name: string): void {
  database.run("UPDATE tokens SET used_at = ? WHERE name = ?", Date.now(), name);
}
