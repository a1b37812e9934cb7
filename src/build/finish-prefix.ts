/* What every new prefix goes through, whether it is built, unpacked or rewired. */
import { lstatSync, type Stats } from "node:fs";
import type { Source } from "../recipe/behaviour.ts";
import { recipeIfReadable } from "../repo/recipe-if-readable.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { stampOf, type KnownDigests } from "../store/known-digests.ts";
import { manifestPath } from "../store/prefix-files.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import type { BuildServices } from "./build-environment.ts";
import { walkTree, writeInstallManifest } from "./install-manifest.ts";
import { WRAPPER_PACKAGE } from "./install-wrapper.ts";
import { permissionSetter, protectPrefix } from "./permissions.ts";
import { hasSbom, writeSbom } from "./sbom.ts";

export function recordSbom(
  node: ConcreteSpec,
  prefix: string,
  { store, repositories }: BuildServices,
  source?: Source,
): void {
  writeSbom(node, prefix, {
    source,
    prefixOf: (spec) => store.prefixOf(spec),
    // The wrapper is tspack's own program, whatever its recipe says of sources and licence.
    recipeOf: (spec) =>
      spec.name === WRAPPER_PACKAGE ? undefined : recipeIfReadable(repositories, spec),
  });
}

/** Before anything is written: private software is never readable, even while it is built. */
export function openPrefix(
  { name }: ConcreteSpec,
  prefix: string,
  { settings, store }: BuildServices,
): Promise<void> {
  return protectPrefix(prefix, store.root, settings.permissionsOf(name));
}

/** Once the package's own files are in place. */
export async function inspectPrefix(
  node: ConcreteSpec,
  prefix: string,
  services: BuildServices & { readonly warn: Warn },
): Promise<void> {
  if (!hasSbom(node, prefix)) recordSbom(node, prefix, services);
  const { settings, repositories, warn } = services;
  if (settings.missingLibraries === "ignore") return;
  const { describeLibraryProblems, LibraryCheck } = await import("./library-problems.ts");
  const allowed = recipeIfReadable(repositories, node)?.unresolvedLibraries;
  const problems = new LibraryCheck(warn).problemsOf(node, prefix, allowed);
  if (problems.length === 0) return;
  const message = `${node.name} cannot resolve all of its shared libraries:\n${describeLibraryProblems(problems)}`;
  if (settings.missingLibraries === "warn") return warn(message);
  throw new TspackError("UNRESOLVED_LIBRARIES", message, {
    hint: "Declare the missing link dependencies, or relax config:shared_linking:missing_library_policy.",
  });
}

/** The last step. The manifest that it ends with shows `reindex` that the prefix is complete. */
export async function sealPrefix(
  node: ConcreteSpec,
  prefix: string,
  services: BuildServices,
  digests?: KnownDigests,
): Promise<void> {
  // An installer may have replaced the folder, or changed its group.
  await openPrefix(node, prefix, services);
  const setPermissions = permissionSetter(prefix, services.settings.permissionsOf(node.name));
  function* entries(): Generator<[string, Stats, string | undefined]> {
    for (const [path, status] of walkTree(prefix))
      yield [
        path,
        setPermissions(path, status),
        digests?.get(stampOf(path.slice(prefix.length + 1), status)),
      ];
  }
  await writeInstallManifest(prefix, entries());
  const manifest = manifestPath(prefix);
  setPermissions(manifest, lstatSync(manifest));
}
