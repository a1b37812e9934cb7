/* All that a user could see of an instance, without what differs between two equal runs. */
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { expect } from "vitest";
import { walkTree } from "../../../src/build/install-manifest.ts";
import { sha256 } from "../../support/archives.ts";
import { expectSoundStore } from "../../support/store-checks.ts";

export interface InstanceState {
  /** By name: deprecated, or whether explicit and the edition that it was built from. */
  readonly packages: Record<string, string>;
  /** Manifests, lockfiles, config, modules, cache indexes; and each view as one list of files. */
  readonly documents: Record<string, string>;
  /** The folders of the store and of views' generations, claims, and unfinished copies of files. */
  readonly places: string[];
}

/** Caches, stages, locks, and blobs that count only once a manifest names them. */
const PASSED_OVER =
  /^(stage|var\/spack\/cache|cache\/blobs)$|(^|\/)(\.spack|run-environments|\.?reserve.*|\w*\.?lock_?)$/;
/** The next write of a synced file clears the copies that a kill left. Those of others may stay. */
const UNFINISHED = /\/\.(index\.json|spack\.yaml|spack\.lock|config\.yaml)\.[^/]*\.tmp$/;

function pathsBelow(root: string, folder = ""): string[] {
  return readdirSync(`${root}/${folder}`, { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (PASSED_OVER.test(path) && entry.name !== "spack.lock") return [];
    return entry.isDirectory() && !folder.endsWith("/._view/")
      ? pathsBelow(root, `${path}/`)
      : path;
  });
}

function documentAt(path: string): string {
  if (path.endsWith("/view")) return pathsBelow(path).sort().join(" ");
  // Its order is that in which parallel builds happened to end.
  if (path.endsWith("/module-index.yaml"))
    return readFileSync(path, "utf8").split("\n").sort().join("\n");
  if (path.endsWith("/states.json")) return readFileSync(path, "utf8").replace(/"time": ".*"/g, "");
  return lstatSync(path).isSymbolicLink() ? readlinkSync(path) : readFileSync(path, "utf8");
}

/** Also checks that every recorded package verifies. */
export async function stateOf(instance: string): Promise<InstanceState> {
  const store = await expectSoundStore(`${instance}/opt/spack`);
  const packages: Record<string, string> = {};
  for (const { name } of store.query(undefined, { statuses: ["deprecated"] }))
    packages[name] = "deprecated";
  for (const { name, path, explicit } of store.records()) {
    const editions = readdirSync(path)
      .filter((file) => /^(first|last)-/.test(file))
      .map((file) => readFileSync(`${path}/${file}`, "utf8"));
    expect(editions, name).toEqual([expect.any(String), editions[0]]);
    packages[name] = `${explicit ? "explicit" : "implicit"} ${editions[0]}`;
  }
  const documents: Record<string, string> = {};
  const places: string[] = [];
  for (const path of existsSync(instance) ? pathsBelow(instance) : []) {
    if (path.endsWith(".tmp") && !UNFINISHED.test(path)) continue;
    if (path.includes("/._view/")) places.push(path.replace(/(?<=\._view\/)\w+/, "GENERATION"));
    else if (path.startsWith("opt/") || UNFINISHED.test(path)) places.push(path);
    else documents[path] = documentAt(`${instance}/${path}`);
  }
  return { packages, documents, places: places.sort() };
}

/** Process ids, times and random names. */
const CHANCE = /\d+-[a-z\d]*\.tmp|[\da-f-]{36}|\d{4}-\d\d-\d\dT[\d:.]+|\d+-\d{13}|\d{10,}|\.\d+/g;
/** Random or compressed, or a list of sums and times: what counts is whether it was begun. */
const OPAQUE = /\/(reserve|install_manifest\.json|spack-build-env\.txt)$|\.gz$/;

/** Equal for two instances only if a command would find the same in both, debris included. */
export function fingerprintOf(instance: string): string {
  const lines = Array.from(walkTree(instance), ([path, status]) => {
    const isRead = status.isFile() && !OPAQUE.test(path);
    const link = status.isSymbolicLink() && readlinkSync(path);
    const contents = isRead ? readFileSync(path, "latin1") : link || status.size > 0;
    return `${path} ${status.mode} ${contents}`.replace(CHANCE, "*");
  });
  return sha256(lines.sort().join("\0"));
}

/** Each package and each document is as it was before the command, or as the command leaves it. */
export function expectBetween(now: InstanceState, before: InstanceState, after: InstanceState) {
  for (const part of ["packages", "documents"] as const) {
    for (const key of Object.keys({ ...now[part], ...before[part] })) {
      // These list many packages, and follow them one at a time.
      if (/module-index\.yaml$/.test(key) && key in now[part]) continue;
      expect([before[part][key], after[part][key]], key).toContain(now[part][key]);
    }
  }
}
