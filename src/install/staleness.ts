/*
 * Why a recorded installation must be made again. All that enters the check:
 * - its prefix, which may have been deleted or emptied by hand;
 * - if it is developed, its sources, against the snapshot of its last build;
 * - the installed files of each changeable dependency, against those that it was built with.
 */
import { existsSync } from "node:fs";
import { developmentPath } from "../build/development-path.ts";
import { sourceChange, sourceChangeSince } from "../build/source-snapshot.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { InstallRecord } from "../store/install-record.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { isVanished } from "../store/vanished-prefix.ts";
import {
  changeableInputs,
  contentsDigest,
  involvesDevelopment,
  readBuildInputs,
  type BuildInputs,
} from "./build-inputs.ts";

function changedSources(
  record: InstallRecord,
  folder: string,
  inputs?: BuildInputs,
): string | undefined {
  // Without its folder, the last build is the best there is.
  if (!existsSync(folder)) return undefined;
  return inputs?.sources
    ? sourceChange(folder, inputs.sources)
    : sourceChangeSince(folder, record.installationTime);
}

function hasChanged(input: InstallRecord, dependent: InstallRecord, inputs?: BuildInputs): boolean {
  const used = inputs?.dependencies[input.hash];
  if (!used) return input.installationTime > dependent.installationTime;
  if (used.time === input.installationTime) return false;
  return used.contents === undefined || used.contents !== contentsDigest(input);
}

function ownRecord(node: ConcreteSpec, store: StoreReader): InstallRecord | undefined {
  const record = node.external ? undefined : store.recordOf(node.hash);
  return record?.installed && !record.upstream ? record : undefined;
}

export function hasVanished(node: ConcreteSpec, store: StoreReader): boolean {
  const record = ownRecord(node, store);
  return record !== undefined && isVanished(record.path);
}

/** A clause such as "src/a.c has changed", or nothing if the installation is current or absent. */
export function whyStale(node: ConcreteSpec, store: StoreReader): string | undefined {
  const record = ownRecord(node, store);
  if (!record) return undefined;
  if (isVanished(record.path)) return "its files have been deleted";
  if (!involvesDevelopment(node)) return undefined;
  const inputs = readBuildInputs(record.path);
  const folder = developmentPath(node);
  const edit = folder && changedSources(record, folder, inputs);
  if (edit) return edit;
  const changed = changeableInputs(node).find(({ hash }) => {
    const input = store.recordOf(hash);
    return input?.installed && hasChanged(input, record, inputs);
  });
  return changed && `the files of ${changed.name} have changed`;
}

/** Tells which installations are stale, or may become so when what is below them is rebuilt. */
export function stalenessForecast(store: StoreReader): (node: ConcreteSpec) => boolean {
  const known = new Map<string, boolean>();

  function awaitsInput(node: ConcreteSpec): boolean {
    const inputs = changeableInputs(node);
    if (inputs.length === 0) return false;
    // A library that was uninstalled comes back in this run. A build tool need not.
    const linked = node.traverse({ types: ["link"] });
    const returns = (input: ConcreteSpec): boolean =>
      linked.includes(input) && !store.isInstalled(input) && !store.replacementOf(input.hash);
    return inputs.some((input) => returns(input) || mayBeStale(input));
  }

  function mayBeStale(node: ConcreteSpec): boolean {
    const answer =
      known.get(node.hash) ??
      (ownRecord(node, store) !== undefined &&
        (awaitsInput(node) || whyStale(node, store) !== undefined));
    known.set(node.hash, answer);
    return answer;
  }

  return mayBeStale;
}
