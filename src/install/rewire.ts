/* A spliced package is a copy of the one that was built, with the paths of its new dependencies. */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { placementOf } from "../buildcache/build-info.ts";
import { packPrefix } from "../buildcache/pack.ts";
import { relocatePrefix } from "../buildcache/relocate/relocate-prefix.ts";
import { unpackPackage, type Unpacked } from "../buildcache/unpack.ts";
import { unresolvedIn } from "../elf/unresolved.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import { specToJson } from "../spec/spec-json.ts";
import { builtHash, swapsOf } from "../spec/splice.ts";
import { recordInPrefix } from "../store/run-records.ts";
import { TspackError } from "../system/errors.ts";
import { linkToReplacements } from "./rewire-libraries.ts";
import { checkSplices, type CheckedSwap } from "./splice-check.ts";
import { spliceOrigin } from "./splice-origin.ts";
import type { InstallServices, SupplyJob } from "./supply-prefix.ts";

/** Packing finds the files that name a prefix, as it does for a build cache. */
async function copyOf(
  origin: ConcreteSpec,
  job: SupplyJob,
  services: InstallServices,
): Promise<Unpacked> {
  const { task, stage, prefix, signal } = job;
  const { store, report } = services;
  report({ kind: "activity", task, activity: "copying" });
  const archive = join(stage.directory, "original.tar.gz");
  await packPrefix(store.prefixOf(origin), placementOf(origin, store), archive, {
    use: "copy",
    signal,
  });
  return unpackPackage(archive, prefix, signal);
}

async function repoint(
  origin: ConcreteSpec,
  { info, links }: Unpacked,
  { task: { node }, prefix }: SupplyJob,
  { store, warn }: InstallServices,
): Promise<void> {
  const placement = placementOf(node, store);
  const before = { ...info.hash_to_prefix };
  const after = { ...placement.prefixes, [origin.hash]: prefix };
  const replacements: string[] = [];
  for (const { built, deployed } of swapsOf(node, origin)) {
    const [old, next] = [built.external?.path, store.prefixOf(deployed)];
    // A mention of /usr is seldom about the one package that was found there.
    if (old && !isSystemPath(old)) before[built.hash] = old;
    if (next) after[built.hash] = next;
    if (next && !isSystemPath(next) && builtHash(built) !== builtHash(deployed))
      replacements.push(next);
  }
  const unpacked = { info: { ...info, hash_to_prefix: before }, links };
  await relocatePrefix(prefix, unpacked, { ...placement, prefixes: after });
  linkToReplacements(prefix, replacements, warn);
}

const swapText = (node: ConcreteSpec, { built, deployed }: CheckedSwap): string =>
  `${node.name} with ${labelOf(deployed)} in place of ${labelOf(built)}`;

/** A recipe or a config file only claims that a splice works. */
async function refuseUnsafe({ task, prefix }: SupplyJob, services: InstallServices): Promise<void> {
  const { node } = task;
  const { store, settings, warn } = services;
  const unsafe = (swap: CheckedSwap, reasons: readonly string[]): TspackError =>
    new TspackError(
      "UNSAFE_SPLICE",
      [`It is unsafe to run ${swapText(node, swap)}:`, ...reasons.slice(0, 5)].join("\n  "),
      { hint: "Build it with the replacement instead, or pass --force-splices." },
    );
  for (const swap of await checkSplices([node], store, settings.variables)) {
    const { prediction } = swap;
    const reasons = prediction
      ? prediction.evidence.flatMap(({ verdict, message }) => (verdict === "unsafe" ? message : []))
      : unresolvedIn(prefix, warn);
    if (reasons.length > 0) throw unsafe(swap, reasons);
    if (prediction?.verdict !== "safe")
      warn(
        `The binaries show no fault in running ${swapText(node, swap)}, but do not prove it safe.`,
      );
  }
}

/** Fills a spliced node's prefix. `binary` is the node or its build spec, if a cache supplied one. */
export async function rewirePrefix(
  job: SupplyJob,
  services: InstallServices,
  binary: Unpacked | undefined,
): Promise<void> {
  const { task, prefix } = job;
  const { node } = task;
  if (binary && Object.hasOwn(binary.info.hash_to_prefix, node.hash))
    return relocatePrefix(prefix, binary, placementOf(node, services.store));
  const origin = (binary ? node.buildSpec : spliceOrigin(node, services.store)) ?? node;
  const unpacked = binary ?? (await copyOf(origin, job, services));
  services.report({ kind: "activity", task, activity: "rewiring" });
  await repoint(origin, unpacked, job, services);
  if (!services.options.forceSplices) await refuseUnsafe(job, services);
  writeFileSync(join(prefix, ".spack", "spec.json"), JSON.stringify(specToJson(node)));
  // The hooks of the new dependencies have yet to run; the first `load` records them.
  rmSync(recordInPrefix(prefix), { force: true });
}
