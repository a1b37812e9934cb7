import { readFileSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { signingSpackIn, writeLinkedStack } from "../../support/linked-stack.ts";
import { hasCheckout, hasTools } from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { prefixOf } from "../install/site.ts";

describe.runIf(hasCheckout("SPACK_PEER") && hasTools("cc", "gpg"))("beside Spack", () => {
  test("each installs, verified and relocated, what the other has pushed", async () => {
    const user = temporarySandbox({
      ".spack/config.yaml": "config: {install_tree: {padded_length: 128}}",
    });
    const repos = writeLinkedStack(user, [[], []]);
    const spack = async (line: string) => {
      const { exitCode, stdout, stderr } = await signingSpackIn(user, line.split(" "), repos);
      expect(exitCode, stdout + stderr).toBe(0);
      return stdout;
    };
    const moveStore = (config: string) => {
      rmSync(`${user.instance}/opt`, { recursive: true });
      user.write({ ".spack/config.yaml": config });
    };
    const expectToRun = async () => {
      const prefix = await prefixOf(user, "part0");
      for (const name of ["count", "absolute", "hard"]) {
        expect((await user.spawn(`${prefix}/bin/${name}`, [])).stdout).toBe("2");
      }
      expect(readFileSync(`${prefix}/lib/part0.pc`, "utf8")).toBe(`prefix=${prefix}\n`);
    };

    await user.tspack("install", "part0");
    await user.tspack("gpg", "create", "Ours", "ours@example.org");
    await user.tspack("buildcache", "push", "--update-index", "./ours", "part0");
    moveStore("config: {}");
    user.env.SPACK_GNUPGHOME = user.path("gnupg");
    try {
      const ours = `-c mirrors:ours:${user.path("ours")}`;
      expect(await spack("config get bootstrap")).toContain("enable: false");
      await spack(`${ours} buildcache keys -ity`);
      await spack(`${ours} buildcache install part0`);
      await expectToRun();
      await spack("gpg create Theirs theirs@example.org");
      await spack("buildcache push --update-index ./theirs part0");
    } finally {
      await user.spawn("gpgconf", ["--homedir", user.path("gnupg"), "--kill", "gpg-agent"]);
    }
    delete user.env.SPACK_GNUPGHOME;
    moveStore("config: {install_tree: {padded_length: 200}}");
    await user.tspack("mirror", "add", "theirs", user.path("theirs"));
    expect(await user.tspack("buildcache", "keys", "-it")).toContain("theirs@example.org");
    await user.tspack("install", "--cache-only", "part0");
    await expectToRun();
  });
});
