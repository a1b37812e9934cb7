import Libsql from "libsql";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MonitorDatabase } from "../../src/monitor/database/database.ts";
import { MIGRATIONS } from "../../src/monitor/database/migrations.ts";
import { parseReport } from "../../src/monitor/parse-report.ts";
import { makeBuild } from "../support/monitor-records.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { served } from "./served.ts";

const fixture = (name: string) => readFileSync(join(import.meta.dirname, "fixtures", name), "utf8");

function databaseOf(sql: string): string {
  const path = join(temporaryDirectory(), "monitor.db");
  const connection = new Libsql(path);
  connection.exec(sql);
  connection.close();
  return path;
}

async function expectFixtureData({ json, text }: Awaited<ReturnType<typeof served>>) {
  expect((await json("failures")).items).toMatchObject([
    { phase: "build", failure: "error: no", packages: ["png"] },
  ]);
  expect(await json("builds/png")).toMatchObject({ tags: ["nightly"], diagnostics: [{ line: 2 }] });
  expect(await text("builds/png/log")).toContain("a.c:1:1: error: no");
  const [{ spec, builtWith }] = (await json("deployments?deployedWith=zlib@1.3")).items;
  expect(builtWith.version).toBe("1.2");
  expect((await json("specs?search=^zlib@1.3+target=x86_64")).items).toMatchObject([spec]);
  expect(await text(`specs/${spec.hash}/analyses/symbols/result.json`)).toBe("{}");
  const [{ id }] = (await json("matrices?search=zlib@1.2")).items;
  expect(JSON.stringify(await json(`matrices/${id}`))).toContain("unsafe");
}

test.each(MIGRATIONS.map((_, index) => index + 1))(
  "a database of schema %i opens",
  async (version) => {
    const old = await served([makeBuild("new")], databaseOf(fixture(`schema-${version}.sql`)));
    await expectFixtureData(old);
    const { database } = await served();
    const schema = "SELECT name, sql FROM sqlite_schema ORDER BY name";
    expect(old.database.all(schema)).toEqual(database.all(schema));
  },
);

test("a saved report of format 1 can be uploaded", async () => {
  await expectFixtureData(await served(parseReport(fixture("report-1.json"))));
});

test("an upgrade happens whole or not at all, and cannot be undone by an older tspack", () => {
  const path = databaseOf(fixture("schema-1.sql"));
  const step = "ALTER TABLE builds ADD COLUMN mood TEXT DEFAULT 'calm'";
  expect(() => MonitorDatabase.open(path, [...MIGRATIONS, step, "nonsense"])).toThrow(
    "syntax error",
  );
  const upgraded = MonitorDatabase.open(path, [...MIGRATIONS, step]);
  expect(upgraded.all("SELECT name, mood FROM builds")).toEqual([{ name: "png", mood: "calm" }]);
  upgraded.close();
  expect(() => MonitorDatabase.open(path)).toThrow("a newer tspack");
});

test("other files are left alone", () => {
  const text = join(
    temporaryDirectory({ notes: "some text, and more of it\n".repeat(9) }),
    "notes",
  );
  for (const [path, reason] of [
    [databaseOf("CREATE TABLE mine (a)"), "another program's"],
    [text, "not a database"],
  ]) {
    const before = readFileSync(path);
    expect(() => MonitorDatabase.open(path)).toThrow(reason);
    expect(readFileSync(path).equals(before)).toBe(true);
  }
});
