import { readlinkSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { spackIn } from "../../support/peer.ts";
import { pythonRepository } from "../../support/python-recipes.ts";
import { hasCheckout } from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { prefixOf } from "../install/site.ts";

describe.runIf(hasCheckout("SPACK_PEER"))("in a store shared with Spack", () => {
  test("each tool verifies and reindexes what the other has deprecated", async () => {
    const sandbox = temporarySandbox(
      pythonRepository("recipes", { lib: '    version("2.0")\n    version("3.0")' }),
    );
    const repos = { tests: sandbox.path("recipes/spack_repo/tests") };
    sandbox.write({ ".spack/repos.yaml": `repos:: ${JSON.stringify(repos)}` });
    async function spack(...args: string[]) {
      const { exitCode, stdout, stderr } = await spackIn(sandbox, args, repos);
      expect(exitCode, stdout + stderr).toBe(0);
      return stdout;
    }
    const loseDatabase = () => rmSync(`${sandbox.instance}/opt/spack/.spack-db/index.json`);
    const deprecated = ["find", "--only-deprecated", "--format", "{version}"];
    for (const version of ["1.0", "2.0", "3.0"])
      await sandbox.tspack("install", "--fake", `lib@${version}`);
    const oldest = await prefixOf(sandbox, "lib@1.0");
    await spack("verify", "manifest", "--all");

    await spack("deprecate", "-y", "lib@1.0", "lib@2.0");
    loseDatabase();
    await sandbox.tspack("reindex");
    await sandbox.tspack("verify", "manifest", "--all");
    await sandbox.tspack("deprecate", "-y", "lib@2.0", "lib@3.0");
    expect(readlinkSync(oldest)).toBe(await prefixOf(sandbox, "lib@3.0"));
    expect(await spack(...deprecated)).toBe("1.0\n2.0");
    loseDatabase();
    await spack("reindex");
    expect(await sandbox.tspack(...deprecated)).toBe("1.0\n2.0");
  });
});
