import { join } from "node:path";
import { packageManifestKey } from "../../buildcache/manifest.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { shownUrl } from "../../context/mirrors.ts";
import type { Context } from "../../context/context.ts";
import { destinationOf } from "./caches.ts";

/** With SPACK_COPY_BUILDCACHE set, lists what a later job is to copy to that cache. */
export function writeCopyList(
  context: Context,
  nodes: readonly ConcreteSpec[],
  artifacts: string,
): void {
  const { SPACK_COPY_BUILDCACHE: target, SPACK_CI_STACK_NAME: stack } = context.variables;
  if (!target) return;
  const source = shownUrl(destinationOf(context, "fetch"));
  const copies = nodes
    .filter(({ external }) => !external)
    .map((node) => {
      const within = (root: string): string =>
        `${root.replace(/\/+$/, "")}/${packageManifestKey(node)}`;
      return [node.hash, { src: within(source), dest: within(target) }] as const;
    });
  const file = join(artifacts, "specs_to_copy", `copy_${stack || "rebuilt"}_specs.json`);
  writeFileAtomic(file, JSON.stringify(Object.fromEntries(copies)));
}
