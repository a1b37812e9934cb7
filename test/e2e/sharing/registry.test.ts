import { readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { spackIn } from "../../support/peer.ts";
import { REGISTRY_LOGIN, REGISTRY_TOOLS, temporaryRegistry } from "../../support/registry.ts";
import { hasCheckout, hasTools } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { installedText, prefixOf, scripted, site } from "../install/site.ts";

const LOGIN = ["--oci-username", REGISTRY_LOGIN.user, "--oci-password-variable", "TOKEN"];
const LONG = { timeout: 600_000 };

async function addMirror(sandbox: Sandbox, ...args: string[]) {
  sandbox.env.TOKEN = REGISTRY_LOGIN.password;
  await sandbox.tspack("mirror", "add", ...LOGIN, ...args);
}

describe.runIf(hasTools(...REGISTRY_TOOLS, "gcc", "openssl"))("a real registry", () => {
  test("an environment becomes an image that runs, and a cache for others", LONG, async () => {
    const registry = await temporaryRegistry();
    await registry.addBaseImage("os:1");
    const recipes = {
      answer: scripted(
        `mkdir "$1/lib"; echo 'int answer(void) { return 42; }' | $CC -xc -shared -fPIC -o "$1/lib/libanswer.so" -`,
        { dependencies: [{ spec: "c", type: "build" }] },
      ),
      ask: scripted(
        `mkdir "$1/bin"; echo 'int answer(void); int main(void) { return answer(); }' | $CC -xc -o "$1/bin/ask" - -lanswer`,
        { dependencies: [{ spec: "c", type: "build" }, "answer"] },
      ),
    };
    const author = site(recipes, { "env/spack.yaml": "spack:\n  specs: [ask]\n" });
    await addMirror(author, "team", `${registry.url}/cache`);
    await author.tspack("-e", "env", "install");
    const image = ["--base-image", `${registry.host}/os:1`, "--tag", "mine"];
    const push = ["-e", "env", "buildcache", "push", "--update-index", ...image, "team"];

    const refused = await author.attempt(push, { env: { TOKEN: "not-this-one" } });
    expect([refused.exitCode, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/^(?!.*not-this-one).*refused the login/s),
    ]);
    const output = await author.tspack(...push);
    expect(output).toContain(`Tagged ${registry.host}/cache:mine`);
    const own = /cache:ask-1.0-\w{32}.spack/.exec(output)?.[0] ?? output;
    for (const name of ["cache:mine", own])
      expect(await registry.runInImage(name, "ask; echo $?")).toBe("42");
    const search = ["-rlF", REGISTRY_LOGIN.password, author.root];
    expect(await author.spawn("grep", search)).toMatchObject({ exitCode: 1, stdout: "" });

    const reader = site(recipes);
    await addMirror(reader, "team", `${registry.url}/cache`);
    expect(await reader.tspack("buildcache", "list", "--allarch")).toContain("answer@1.0");
    await reader.tspack("install", "--cache-only", "ask");
    author.remove();
    expect((await reader.spawn(`${await prefixOf(reader, "ask")}/bin/ask`, [])).exitCode).toBe(42);
  });

  test("over TLS, signatures and checksums are checked", LONG, async () => {
    const registry = await temporaryRegistry({ tls: true });
    const sandbox = site({ note: scripted('echo genuine > "$1/text"') });
    await addMirror(sandbox, "--signed", "team", `${registry.url}/cache`);
    await sandbox.tspack("install", "--no-cache", "note");
    const push = ["buildcache", "push", "--force", "team", "note"];
    expect((await sandbox.attempt([...push, "--unsigned"])).stderr).toContain("config:ssl_certs");
    sandbox.write({ ".spack/config.yaml": `config: {ssl_certs: ${registry.certificate}}` });
    const install = () => sandbox.attempt(["install", "--cache-only", "--overwrite", "-y", "note"]);

    await sandbox.tspack(...push, "--unsigned");
    expect(await install()).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/sign/) });
    await sandbox.tspack("gpg", "create", "Builder", "builder@example.org");
    await sandbox.tspack(...push);
    expect((await install()).exitCode).toBe(0);

    const blobs = registry.blobFolder;
    for (const name of readdirSync(blobs, { recursive: true, encoding: "utf8" })) {
      const bytes = name.endsWith("data") ? readFileSync(`${blobs}/${name}`) : undefined;
      if (bytes?.[0] === 0x1f) writeFileSync(`${blobs}/${name}`, bytes.fill(0, 40, 50));
    }
    expect(await install()).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/checksum/),
    });
    expect(await installedText(sandbox, "note", "text")).toBe("genuine\n");
  });

  test.runIf(hasCheckout("SPACK_PEER"))("Spack and tspack read each other's", LONG, async () => {
    const registry = await temporaryRegistry({ tls: true });
    const [archive, patch] = [
      tarGzOf({ "note/text": "a\n" }),
      "--- a/text\n+++ b/text\n@@ -1 +1 @@\n-a\n+b\n",
    ];
    const shared = temporarySandbox({ "note-1.0.tar.gz": archive, "fix.patch": patch });
    shared.write({
      "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.2}\n",
      "spack_repo/site/packages/note/package.py": `from spack.package import *
class Note(Package):
    url = "file://${shared.path("note-1.0.tar.gz")}"
    version("1.0", sha256="${sha256(archive)}")
    resource(name="again", url=url, sha256="${sha256(archive)}", placement="again")
    patch("file://${shared.path("fix.patch")}", sha256="${sha256(patch)}")
    def install(self, spec, prefix):
        with open(prefix.where, "w") as file:
            file.write(prefix)
`,
    });
    const repos = { site: shared.path("spack_repo/site") };
    const user = () =>
      temporarySandbox({
        ".spack/repos.yaml": `repos:: ${JSON.stringify(repos)}`,
        ".spack/mirrors.yaml": "mirrors:: {}",
        ".spack/config.yaml": `config: {ssl_certs: ${registry.certificate}}`,
        "env/spack.yaml": "spack: {specs: [note], view: false}",
      });
    const [first, peer, last] = [user(), user(), user()];
    async function spack(...args: string[]) {
      const { exitCode, stdout, stderr } = await spackIn(
        peer,
        ["-C", peer.path("scope"), ...args],
        repos,
      );
      expect(exitCode, stdout + stderr).toBe(0);
    }
    const access_pair = { id: REGISTRY_LOGIN.user, secret_variable: "TOKEN" };
    const mirrors = { ours: { url: `${registry.url}/ours`, access_pair } };
    peer.env.TOKEN = REGISTRY_LOGIN.password;
    peer.write({ "scope/mirrors.yaml": JSON.stringify({ mirrors }) });

    await addMirror(first, "ours", `${registry.url}/ours`);
    await first.tspack("-e", "env", "install", "--no-cache");
    await first.tspack("-e", "env", "buildcache", "push", "--update-index", "ours");
    // This finds the package through the index.
    await spack("buildcache", "install", "--unsigned", "note");
    expect(await installedText(peer, "note", "where")).toBe(await prefixOf(peer, "note"));

    await spack(
      "buildcache",
      "push",
      "--unsigned",
      "--update-index",
      `${registry.url}/theirs`,
      "note",
    );
    await addMirror(last, "theirs", `${registry.url}/theirs`);
    expect(await last.tspack("buildcache", "list")).toContain("note@1.0");
    await last.tspack("install", "--cache-only", "note");
    expect(await installedText(last, "note", "where")).toBe(await prefixOf(last, "note"));

    const create = ["-e", first.path("env"), "mirror", "create", "--all", "-d"];
    await first.tspack(...create, shared.path("ours"));
    await spack(...create, shared.path("theirs"));
    const layoutOf = (root: string) =>
      readdirSync(root, { recursive: true, withFileTypes: true })
        .map((entry) => [`${entry.parentPath}/${entry.name}`, entry] as const)
        .filter(([path]) => statSync(path).isFile())
        .map(([path, entry]) => [
          path.slice(root.length),
          entry.isSymbolicLink() && readlinkSync(path),
        ])
        .sort();
    expect(layoutOf(shared.path("ours"))).toHaveLength(5);
    expect(layoutOf(shared.path("ours"))).toEqual(layoutOf(shared.path("theirs")));
  });
});
