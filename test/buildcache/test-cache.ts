import { readFileSync, writeFileSync } from "node:fs";
import { BinaryFinder } from "../../src/buildcache/binary-finder.ts";
import { blobKey, packageManifestKey, readManifest } from "../../src/buildcache/manifest.ts";
import { StorageCache } from "../../src/buildcache/storage-cache.ts";
import { createKey } from "../../src/buildcache/trust/keys.ts";
import { signerFrom } from "../../src/buildcache/trust/signatures.ts";
import { verifiedText } from "../../src/buildcache/trust/verify.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { FolderStorage } from "../../src/system/storage/folder-storage.ts";
import { sha256 } from "../support/archives.ts";
import { makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

export const tool = makeNode("tool");
export const lib = makeNode("lib", { b: [tool] });
export const app = makeNode("app", { l: [lib] });
export const [key, otherKey] = await Promise.all(
  ["a", "b"].map((name) => createKey({ name, email: `${name}@example.org`, comment: "" }, "0")),
);
export const sign = await signerFrom(key);

/** A cache whose archives hold nothing but their package's name. */
export class TestCache {
  readonly url = temporaryDirectory();
  readonly scratch = temporaryDirectory();
  readonly warnings: string[] = [];
  readonly settings = {
    network: { variables: {} },
    warn: (text: string) => this.warnings.push(text),
  };
  readonly storage = new FolderStorage(this.url);
  readonly cache = new StorageCache(this.storage, this.settings.warn);

  async push(nodes: ConcreteSpec[], options: object = { sign }) {
    const statuses: string[] = [];
    await this.cache.push({
      nodes,
      roots: nodes,
      force: false,
      report: ({ status }) => statuses.push(status),
      withArchive: ({ name }, use) => {
        const path = `${this.scratch}/${name}`;
        writeFileSync(path, name);
        return use({ path, size: name.length, sha256: sha256(name), tarSha256: "" });
      },
      ...options,
    });
    return statuses;
  }

  manifestOf = (node: ConcreteSpec) => `${this.url}/${packageManifestKey(node)}`;

  async blobsOf(node: ConcreteSpec) {
    const blobs = await readManifest(this.storage, packageManifestKey(node));
    return blobs!.map((blob) => `${this.url}/${blobKey(blob)}`);
  }

  /** The archive's text, or else why it was refused. */
  async fetch(node: ConcreteSpec, mirrors: object[] = [{}]) {
    const finder = new BinaryFinder(
      mirrors.map((mirror) => ({ name: "test", url: this.url, ...mirror })),
      { ...this.settings, verifySigned: (document) => verifiedText(document, [key.toPublic()]) },
    );
    const path = `${this.scratch}/fetched`;
    return (await finder.download(node, path))
      ? readFileSync(path, "utf8")
      : finder.refusalsOf(node).join();
  }
}
