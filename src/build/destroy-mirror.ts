/* Deletes the files that prove to be a mirror's. A name such as zlib/zlib-1.3.tar.gz proves nothing. */
import { join } from "node:path";
import {
  listFolder,
  readlinkSync,
  realpathSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from "../system/any-name-fs.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import { RECEIPTS } from "./source-mirrors.ts";

const PARALLEL_DELETIONS = 16;

/** Files that a checksum, a revision or a package's hash names. */
const ADDRESSED = [
  /^_source-cache\/archive\/([\da-f]{2})\/\1[\da-f]{30,}(\.[\w.]+)?$/i,
  /^_source-cache\/(git|hg|svn)\/.+\.tar\.gz$/,
  /^build_cache\/.+-[a-z2-7]{32}\.(spack|spec\.(json|yaml)(\.sig)?)$/,
];
const LAYOUT_3_PROOF = /^v3\/(layout\.json|manifests\/.+\.manifest\.json)$/;
const LAYOUT_3 = /^(v3\/prunes\/[^/]+|blobs\/sha256\/([\da-f]{2})\/\2[\da-f]{62})$/;
const LAYOUT_2_PROOF = /^build_cache\/(index\.json\.hash|.+-[a-z2-7]{32}\.spack)$/;
const LAYOUT_2 = /^build_cache\/(index\.json(\.hash)?|_pgp\/(index\.json|[\dA-F]{40}\.pub))$/;

/** The proof of other files comes last, so that an interrupted run can be repeated. */
function ownFiles(keys: readonly string[]): [files: string[], proofs: string[]] {
  const proves = (key: string): boolean =>
    key.startsWith(`${RECEIPTS}/`) || LAYOUT_3_PROOF.test(key) || LAYOUT_2_PROOF.test(key);
  const proofs = new Set(keys.filter(proves));
  const patterns = [
    ...ADDRESSED,
    ...(keys.some((key) => LAYOUT_3_PROOF.test(key)) ? [LAYOUT_3] : []),
    ...(keys.some((key) => LAYOUT_2_PROOF.test(key)) ? [LAYOUT_2] : []),
  ];
  const isOwn = (key: string): boolean =>
    proofs.has(`${RECEIPTS}/${key}`) || patterns.some((pattern) => pattern.test(key));
  return [keys.filter((key) => !proofs.has(key) && isOwn(key)), [...proofs]];
}

/** The files that stay. Throws if nothing shows the place to be a mirror. */
function strangersAmong(keys: readonly string[], own: readonly string[], place: string): string[] {
  const going = new Set(own);
  const others = keys.filter((key) => !going.has(key));
  if (own.length > 0 || others.length === 0) return others;
  const message = `Nothing shows that ${place}, which holds "${others[0]}", is a mirror.`;
  throw new TspackError("NOT_A_MIRROR", `${message} Nothing was deleted.`, {
    hint: "Check the path. If it is right, delete the files yourself.",
  });
}

interface Listing {
  /** Parents first. */
  readonly folders: string[];
  readonly keys: string[];
  /** The links into `_source-cache` that give sources their packages' names. */
  readonly aliases: string[];
}

function listMirror(root: string): Listing {
  const listing: Listing = { folders: [""], keys: [], aliases: [] };
  for (const folder of listing.folders) {
    for (const { name, kind } of listFolder(join(root, folder))) {
      const key = join(folder, name);
      listing[kind === "folder" ? "folders" : "keys"].push(key);
      if (kind === "link" && readlinkSync(join(root, key)).startsWith("../_source-cache/"))
        listing.aliases.push(key);
    }
  }
  return listing;
}

function removeFiles(root: string, keys: readonly string[], { folders }: Listing): void {
  for (const key of keys) unlinkSync(join(root, key));
  const tops = new Set(keys.map((key) => key.split("/")[0]));
  for (const folder of folders.toReversed()) {
    if (tops.has(folder.split("/")[0]) && listFolder(join(root, folder)).length === 0)
      rmdirSync(join(root, folder));
  }
}

/** Deletes a mirror's folder. Returns the files that stay. */
export function destroyMirrorFolder(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new TspackError("NOT_A_MIRROR", `There is no folder ${path}.`, {
      hint: "To take a mirror out of the config, use `tspack mirror remove`.",
    });
  }
  const root = realpathSync(path);
  const listing = listMirror(root);
  const own = [...new Set([listing.aliases, ...ownFiles(listing.keys)].flat())];
  const others = strangersAmong(listing.keys, own, path);
  removeFiles(root, own, listing);
  if (listFolder(root).length === 0) rmdirSync(root);
  return others;
}

/** The same for a bucket. */
export async function destroyMirrorBucket(bucket: Storage): Promise<string[]> {
  const keys = (await bucket.list("")).map(({ key }) => key);
  const rounds = ownFiles(keys);
  const others = strangersAmong(keys, rounds.flat(), bucket.location);
  for (const round of rounds)
    await mapConcurrently(round, PARALLEL_DELETIONS, (key) => bucket.remove(key));
  return others;
}
