import { cpSync, existsSync, readdirSync, readFileSync, renameSync, truncateSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { serveFolder } from "../../support/folder-server.ts";
import { temporaryServer } from "../../support/http-server.ts";
import { onTerminal } from "../../support/on-terminal.ts";
import { hasTools } from "../../support/requirements.ts";
import { S3_ACCOUNT, temporaryS3 } from "../../support/s3-server.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { installedNames, linesOf, prefixOf } from "../install/site.ts";
import { GREETER_FILES } from "./greeter.ts";

describe.runIf(hasTools("cc", "gpg"))("sharing binaries", () => {
  const builder = new Sandbox();
  const cache = builder.path("cache");
  const mirrors = (mirror: unknown) => ({
    ".spack/mirrors.yaml": `mirrors:: ${JSON.stringify({ shared: mirror })}`,
  });
  const userOf = (mirror: unknown) => temporarySandbox({ ...GREETER_FILES, ...mirrors(mirror) });
  const manifestOf = (name: string, root = cache) => {
    const folder = `${root}/v3/manifests/spec/${name}`;
    return `${folder}/${readdirSync(folder)[0]}`;
  };
  const greet = async (user: Sandbox, program = "greeter") =>
    (await user.spawn(`${await prefixOf(user, "greeter")}/bin/${program}`, [])).stdout;

  beforeAll(async () => {
    builder.write({
      ...GREETER_FILES,
      ".spack/config.yaml": "config: {install_tree: {padded_length: 200}}",
    });
    await builder.tspack("install", "greeter");
    expect((await builder.attempt(["buildcache", "push", cache, "greeter"])).stderr).toContain(
      "no key to sign",
    );
    await builder.tspack("gpg", "create", "Builder", "builder@example.org", "--export", "key.pub");
    expect(
      await builder.tspack("buildcache", "push", "--update-index", cache, "greeter"),
    ).toContain("Selected 3 specs");
    // The builder's store goes where nothing that names it can find it.
    renameSync(`${builder.instance}/opt`, builder.path("hidden"));
  });
  afterAll(() => builder.remove());

  async function asBuilder(args: string[], env = {}) {
    renameSync(builder.path("hidden"), `${builder.instance}/opt`);
    const result = await builder.attempt(args, { env });
    renameSync(`${builder.instance}/opt`, builder.path("hidden"));
    return result;
  }

  test("from a web server: solved with, trusted, relocated and run", async () => {
    const user = userOf((await temporaryServer(serveFolder(cache))).url);
    expect(await user.tspack("spec", "-I", "greeter")).toMatch(/^\[b\] +greeter@1\.0/);
    const refused = await user.attempt(["install", "--cache-only", "greeter"]);
    expect(refused.stderr).toMatch(/not trusted\.\n.*buildcache keys --install --trust/);
    expect(await user.tspack("buildcache", "keys", "-it")).toContain("builder@example.org");
    const [hash] = (await user.tspack("buildcache", "list", "-l", "greeter")).match(
      /^\w+(?= greeter@1\.0)/m,
    )!;
    await user.tspack("install", `/${hash}`);
    expect(await installedNames(user)).toEqual(["greeter", "word"]);
    expect(linesOf(user, "built")).toEqual([]);
    expect(await greet(user)).toBe("hello");
    // Its first line was too long under the padded root, so it goes through sbang.
    const prefix = await prefixOf(user, "greeter");
    expect(readFileSync(`${prefix}/bin/script`, "utf8")).toBe(
      `#!/bin/sh ${user.instance}/opt/spack/bin/sbang\n#!${prefix}/bin/greeter\n`,
    );
    expect(await greet(user, "script")).toBe("hello");
    user.write({ ".spack/repos.yaml": "repos:: {}" });
    expect(await user.tspack("load", "--sh", "greeter")).toMatch(
      new RegExp(`GREETER_HOME='?${prefix}`),
    );
  });

  test.runIf(hasTools("script"))("a terminal shows how far a download has come", async () => {
    const [checksum] = readFileSync(manifestOf("word"), "utf8").match(/[\da-f]{64}/)!;
    let finishDownload = () => {};
    const { url } = await temporaryServer((request, response) => {
      if (!request.url!.endsWith(checksum)) return serveFolder(cache)(request, response);
      const archive = readFileSync(cache + request.url);
      const half = Math.ceil(archive.length / 2);
      response
        .writeHead(200, { "content-length": archive.length })
        .write(archive.subarray(0, half));
      finishDownload = () => response.writableEnded || response.end(archive.subarray(half));
    });
    const install = onTerminal(userOf({ url, signed: false }), [tspackPath, "install", "word"]);
    install.stdout.on("data", (text) => String(text).includes("fetching 50%") && finishDownload());
    expect(await install).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining("fetching 50%"),
    });
  });

  test("eight installs at once, from cold, all succeed and install each package once", async () => {
    const user = userOf({ url: cache, signed: false });
    const runs = await Promise.all(
      Array.from({ length: 8 }, () => user.attempt(["install", "greeter"])),
    );
    expect(runs.map(({ exitCode, stderr }) => exitCode && stderr)).toEqual(Array(8).fill(0));
    expect(runs.flatMap(({ stdout }) => stdout.match(/relocating/g) ?? [])).toHaveLength(2);
    expect(await greet(user, "script")).toBe("hello");
  });

  test("a truncated archive installs nothing, and a build takes its place when asked", async () => {
    const user = userOf({ url: "../copy", signed: false, autopush: true });
    cpSync(cache, user.path("copy"), { recursive: true });
    const [checksum] = readFileSync(manifestOf("word"), "utf8").match(/[\da-f]{64}/)!;
    truncateSync(user.path(`copy/blobs/sha256/${checksum.slice(0, 2)}/${checksum}`), 100);
    const refused = await user.attempt(["install", "greeter"]);
    expect([refused.exitCode, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/word@1\.0.*truncated/),
    ]);
    expect(await installedNames(user)).toEqual([]);
    const output = await user.tspack(
      "install",
      "--use-buildcache",
      "package:never,dependencies:only",
      "word",
    );
    expect(linesOf(user, "built")).toEqual(["word"]);
    expect(output.match(/\w+(?=: Pushed to build cache)/g)).toEqual(["word"]);
    await user.tspack("buildcache", "install", "--force", "word");
  });

  test("through a bucket, with the secret in no file and no output", async () => {
    const env = { BUCKET_SECRET: "hush-hush" };
    const access_pair = { id: S3_ACCOUNT.id, secret_variable: "BUCKET_SECRET" };
    const mirror = { url: "s3://binaries/team", endpoint_url: await temporaryS3(), access_pair };
    builder.write(mirrors(mirror));
    const push = [
      "buildcache",
      "push",
      "--update-index",
      "--without-build-dependencies",
      "shared",
      "greeter",
    ];
    expect((await asBuilder(push)).stderr).toContain("$BUCKET_SECRET, which is not set");
    expect((await asBuilder(push, env)).stdout).toContain("The index lists 2 specs");
    builder.write({ ".spack/mirrors.yaml": "mirrors:: {}" });
    const user = userOf(mirror);
    await user.tspack("gpg", "trust", builder.path("key.pub"));
    const { exitCode, stdout, stderr } = await user.attempt(
      ["-d", "buildcache", "install", "greeter"],
      { env },
    );
    expect([exitCode, stdout + stderr]).toEqual([0, expect.not.stringContaining("hush")]);
    expect(await greet(user)).toBe("hello");
    expect((await user.spawn("grep", ["-rl", "hush-hush", "."])).stdout).toBe("");
  });

  test("an environment is checked, copied, given a partial index and pruned", async () => {
    const user = userOf(cache);
    user.write({ "spack.yaml": "spack: {specs: [word], view: false}" });
    const inside = (...args: string[]) => user.tspack("-e", ".", "buildcache", ...args);
    await user.tspack("-e", ".", "concretize");
    const lacking = await user.attempt([
      "-e",
      ".",
      "buildcache",
      "check",
      "-m",
      "./copy",
      "-o",
      "lacking.json",
    ]);
    expect(lacking.exitCode).toBe(1);
    expect(readFileSync(user.path("lacking.json"), "utf8")).toContain('"short_spec":"word@1.0');
    await inside("sync", "shared", "./copy");
    await inside("check", "-m", "./copy");
    expect(readFileSync(manifestOf("word", user.path("copy")))).toEqual(
      readFileSync(manifestOf("word")),
    );
    await inside("download", "-s", "word", "-p", "saved");
    expect(readdirSync(user.path("saved"))).toHaveLength(2);
    expect(await inside("update-index", "--name", "mine", "./copy")).toContain("lists 2 specs");
    user.write({
      ...mirrors({ url: "../copy", view: "mine" }),
      keep: manifestOf("word").match(/\w{32}/)![0],
    });
    expect(await inside("list")).toMatch(/tool@1\.0\nword@1\.0$/);
    const tool = manifestOf("tool", user.path("copy"));
    expect(await inside("prune", "--dry-run", "-k", "keep", "./copy")).toContain(
      "Would have pruned 3 objects",
    );
    expect(existsSync(tool)).toBe(true);
    await inside("prune", "-k", "keep", "./copy");
    expect(existsSync(tool)).toBe(false);
  });

  test("GnuPG verifies our signatures, and we verify and make its", async () => {
    const user = userOf("../copy");
    const gpg = async (...args: string[]) => {
      const { exitCode, stderr } = await user.spawn("gpg", ["--batch", "--yes", ...args]);
      expect(exitCode, stderr).toBe(0);
      return stderr;
    };
    try {
      await gpg("--import", builder.path("key.pub"));
      expect(await gpg("--verify", manifestOf("word"))).toContain('Good signature from "Builder');
      await gpg(
        "--passphrase",
        "",
        "--quick-generate-key",
        "Other <other@example.org>",
        "rsa2048",
        "sign",
      );
      await gpg("--output", "secret.gpg", "--export-secret-keys", "other");
      cpSync(cache, user.path("copy"), { recursive: true });
      await gpg("--output", "plain", "--decrypt", manifestOf("word"));
      await gpg("--output", manifestOf("word", user.path("copy")), "--clearsign", "plain");
    } finally {
      await user.spawn("gpgconf", ["--kill", "gpg-agent"]);
    }
    const install = ["buildcache", "install", "--force", "word"];
    expect((await user.attempt(install)).stderr).toContain("not trusted");
    // The keyring that Spack keeps is trusted as it is.
    expect(
      (await user.attempt(install, { env: { SPACK_GNUPGHOME: user.path(".gnupg") } })).exitCode,
    ).toBe(0);
    await user.tspack("gpg", "trust", "secret.gpg");
    await user.tspack("buildcache", "push", "./again", "word");
    expect(await gpg("--verify", manifestOf("word", user.path("again")))).toContain(
      'Good signature from "Other',
    );
    expect(await user.tspack("gpg", "list", "--signing")).toMatch(/^pub +rsa2048.*^sec +rsa2048/ms);
    await user.tspack("gpg", "export", "other.pub");
    expect(readFileSync(user.path("other.pub"), "utf8")).toMatch(/^-----BEGIN PGP PUBLIC KEY/);
    expect(await user.tspack("gpg", "publish", "-d", "keys")).toContain("other@example.org");
    expect((await user.attempt(["gpg", "untrust", "other"])).stderr).toContain("Add --signing");
    await user.tspack("gpg", "untrust", "--signing", "other");
    expect(await user.tspack("gpg", "list")).toBe("");
  });
});
