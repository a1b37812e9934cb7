/* Root gives files away, and without its capabilities is then just another user of the store. */
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { pausedAt } from "../../support/pause.ts";
import { hasTools } from "../../support/requirements.ts";
import { tspackPath, type Sandbox } from "../../support/sandbox.ts";
import { expectSoundStore } from "../../support/store-checks.ts";
import { installedNames, prefixOf, scripted, site } from "../install/site.ts";

const recipe = scripted('mkdir "$1/bin"; touch "$1/bin/program"');
const giveAway = (path: string) => execFileSync("chown", ["-R", "1234", path]);
const asColleague = (sandbox: Sandbox, command: string) =>
  sandbox.spawn("setpriv", [
    ...["--bounding-set=-all", "--inh-caps=-all", "--", tspackPath],
    ...command.split(" "),
  ]);

describe.runIf(process.getuid?.() === 0 && hasTools("setpriv"))("another user's", () => {
  test("package is neither removed nor replaced, and gc goes on past it", async () => {
    const sandbox = site({ theirs: recipe, mine: recipe });
    await sandbox.tspack("install", "theirs", "mine");
    const prefix = await prefixOf(sandbox, "theirs");
    giveAway(prefix);
    for (const words of [
      "uninstall -y theirs",
      "install --overwrite theirs",
      "deprecate -y theirs mine",
    ]) {
      expect(await asColleague(sandbox, words)).toMatchObject({
        exitCode: 1,
        stderr: expect.stringContaining(`${prefix} is another user's`),
      });
    }
    expect(await asColleague(sandbox, "gc -y -E")).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/Kept theirs.*, which is another user's/),
    });
    expect(await installedNames(sandbox)).toEqual(["theirs"]);
    expect(readdirSync(`${prefix}/bin`)).toEqual(["program"]);
  });

  test("killed build makes way for the next", async () => {
    const sandbox = site({ app: recipe });
    await (await pausedAt(sandbox, "install:built", ["install", "app"])).kill();
    const root = `${sandbox.instance}/opt/spack`;
    const paths = readdirSync(root, { recursive: true, encoding: "utf8" });
    giveAway(`${root}/${dirname(paths.find((path) => path.endsWith("/bin/program"))!)}`);
    expect(await asColleague(sandbox, "install app")).toMatchObject({
      exitCode: 0,
      stderr: expect.stringMatching(/\/\.app-1\.0-\S+\.tmp is no longer used/),
    });
    expect((await expectSoundStore(root)).records()).toHaveLength(1);
    expect(await asColleague(sandbox, "gc -y")).toMatchObject({ exitCode: 0, stderr: "" });
  });
});
