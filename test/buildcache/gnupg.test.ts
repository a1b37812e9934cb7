/* Keys and signatures that the real GnuPG makes. */
import { execaSync } from "execa";
import Libsql from "libsql";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { Keyring } from "../../src/buildcache/trust/keyring.ts";
import { fingerprintOf, parseKeys } from "../../src/buildcache/trust/keys.ts";
import { signerFrom } from "../../src/buildcache/trust/signatures.ts";
import { verifiedText } from "../../src/buildcache/trust/verify.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

/** A key that was made in January 2020 for one year. */
function keyOfGnupg(algorithm = "ed25519", passphrase = "") {
  const home = temporaryDirectory({ "gpg-agent.conf": "s2k-count 65536\n" });
  onTestFinished(() => void execaSync("gpgconf", ["--homedir", home, "--kill", "all"]));
  const common = ["--homedir", home, "--batch", "--pinentry-mode=loopback"];
  const gpg = (day: string, words: string, input?: string): string => {
    const moment = ["--passphrase", passphrase, `--faked-system-time=${day}T000000!`];
    return execaSync("gpg", [...common, ...moment, ...words.split(" ")], { input }).stdout;
  };
  gpg("20200101", `--quick-gen-key site@example.org ${algorithm} sign 1y`);
  const fingerprint = /^fpr:+(\w+)/m.exec(gpg("20200101", "--list-keys --with-colons"))![1];
  const exported = (flag: string) => parseKeys(Buffer.from(gpg("20200101", `--armor ${flag}`)), "");
  const verdictOn = async (document: string) =>
    verifiedText(document, await exported("--export")).catch((error: Error) => error.message);
  return { home, gpg, fingerprint, exported, verdictOn };
}

describe.runIf(hasTools("gpg", "gpgconf"))("GnuPG's", () => {
  test.each([
    ["rsa2048", "", /^text$/],
    ["dsa2048", "", /^text$/],
    ["nistp256", "", /^text$/],
    ["brainpoolP256r1", "", /^text$/],
    ["secp256k1", "", /^text$/],
    ["rsa1024", "", /cannot be used \(RSA keys shorter than \d+ bits/],
    ["dsa1024", "--digest-algo=sha256 ", /cannot be used \(DSA keys shorter than/],
    ["rsa2048", "--digest-algo=sha1 ", /cannot be accepted \(Insecure message hash/],
    ["ed25519", "--default-sig-expire=1d ", /signature has expired/],
  ])("signature by %s %s", async (algorithm, flags, verdict) => {
    const { gpg, verdictOn } = keyOfGnupg(algorithm);
    expect(await verdictOn(gpg("20200201", `${flags}--clearsign`, "text"))).toMatch(verdict);
  });

  test("signature holds after its key is renewed, but not after an edit or a revocation", async () => {
    const { home, gpg, fingerprint, verdictOn } = keyOfGnupg();
    const byPrimary = gpg("20200201", "--clearsign", "text");
    gpg("20200301", `--quick-add-key ${fingerprint} ed25519 sign 1y`);
    const bySubkey = gpg("20200401", "--clearsign", "text");
    gpg("20201201", `--quick-set-expire ${fingerprint} 2y`);
    gpg("20201202", `--quick-set-expire ${fingerprint} 2y *`);
    expect([await verdictOn(byPrimary), await verdictOn(bySubkey)]).toEqual(["text", "text"]);
    expect(await verdictOn(bySubkey.replace("text", "test"))).toContain("tampered with");

    const revocation = readFileSync(`${home}/openpgp-revocs.d/${fingerprint}.rev`, "utf8");
    gpg("20210101", "--import", revocation.replace(":-----", "-----"));
    for (const document of [byPrimary, bySubkey])
      expect(await verdictOn(document)).toMatch(/cannot be used \(.*revoked\)/);
  });

  test("key signs with its passphrase", async () => {
    const { gpg, fingerprint, exported, verdictOn } = keyOfGnupg("ed25519", "open sesame");
    gpg("20200201", `--quick-set-expire ${fingerprint} 0`);
    const [key] = (await exported("--export-secret-keys")).filter((one) => one.isPrivate());
    await expect(signerFrom(key)).rejects.toThrow("which has a passphrase");
    await expect(signerFrom(key, async () => "barley")).rejects.toThrow("Incorrect key passphrase");
    const sign = await signerFrom(key, async () => "open sesame");
    expect(await verdictOn(await sign("text"))).toBe("text");
  });

  test.runIf(hasTools("python3"))("database of keyboxd is read, also if it is empty", async () => {
    const { home, gpg, fingerprint } = keyOfGnupg();
    gpg("20200101", `--output ${home}/key --export`);
    // Debian 12's GnuPG has no keyboxd. This is the table that 2.5 makes.
    const other = temporaryDirectory({ "public-keys.d/pubring.db": "" });
    const database = `${other}/public-keys.d/pubring.db`;
    const run = (sql: string) => new Libsql(database).exec(sql);
    const trusted = async () =>
      (await new Keyring(`${other}/tspack`, other).trusted()).map(fingerprintOf);
    run(`CREATE TABLE pubkey (ubid BLOB NOT NULL PRIMARY KEY, type INTEGER NOT NULL,
      ephemeral INTEGER NOT NULL DEFAULT 0, revoked INTEGER NOT NULL DEFAULT 0, keyblob BLOB NOT NULL)`);
    expect(await trusted()).toEqual([]);
    run(
      `INSERT INTO pubkey VALUES (X'${fingerprint}', 1, 0, 0, X'${readFileSync(`${home}/key`, "hex")}')`,
    );
    expect(await trusted()).toEqual([fingerprint]);
    writeFileSync(database, "text ".repeat(100));
    await expect(trusted()).rejects.toThrow("pubring.db: file is not a database");
  });

  test("keyring is read, and is an error if it is damaged", async () => {
    const { home } = keyOfGnupg();
    const keyring = new Keyring(`${home}/tspack`, home);
    expect(await keyring.trusted()).toHaveLength(1);
    truncateSync(`${home}/pubring.kbx`, 100);
    await expect(keyring.trusted()).rejects.toThrow("pubring.kbx is damaged");
    writeFileSync(`${home}/tspack`, "");
    await expect(keyring.signing()).rejects.toMatchObject({ code: "KEYRING_UNREADABLE" });
  });
});
