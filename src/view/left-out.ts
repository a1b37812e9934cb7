/* A view of copies must work without the store, so its files may not rely on a package that it leaves out. */
import { existsSync } from "node:fs";
import { readBinary } from "../elf/binary.ts";
import { withElf } from "../elf/elf-file.ts";
import { PathMap } from "../elf/path-map.ts";
import { covers } from "../elf/relocate-binary.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { isInside } from "../store/prefix-files.ts";
import type { Member } from "./members.ts";

/** The names of the members' dependencies that the view lacks, by their prefixes. */
export type LeftOut = ReadonlyMap<string, string>;

/** Another build of a package stands in for it, as the newest gcc-runtime does for the older. */
export function leftOutOf(
  members: readonly Member[],
  prefixOf: (node: ConcreteSpec) => string,
): LeftOut {
  const nodes = members.map(({ node }) => node);
  const names = new Set(nodes.map(({ name }) => name));
  return new Map(
    traverseNodes(nodes, { types: LINK_OR_RUN })
      .filter(({ name, external }) => !external && !names.has(name))
      .map((node) => [prefixOf(node), node.name]),
  );
}

/** A run path lists every dependency, so it counts only where the loader would find a library by it. */
function loadedPackage(path: string, leftOut: LeftOut): string | undefined {
  const { needed = [], rpath = "", runpath = rpath, interpreter = "" } = readBinary(path) ?? {};
  const libraries = runpath.split(":").flatMap((folder) => needed.map((one) => `${folder}/${one}`));
  const loaded = [interpreter, ...needed, ...libraries];
  return [...leftOut].find(([prefix]) =>
    loaded.some((file) => isInside(file, prefix) && existsSync(file)),
  )?.[1];
}

/** Returns a function that names a left-out package on which an open file relies, if there is one. */
export function relianceFinder(
  leftOut: LeftOut,
): (path: string, descriptor: number) => string | undefined {
  if (leftOut.size === 0) return () => undefined;
  const names = new PathMap(leftOut);
  return (path, descriptor) => {
    const mentions = [...names.mentionsIn(descriptor)];
    if (mentions.length === 0) return undefined;
    const passedOver = withElf(path, (elf) => [
      ...elf.debugSections(),
      ...(elf.dynamicEntries().length > 0 ? [elf.dynamicStrings()] : []),
    ]);
    const mention = mentions.find((one) => !covers(passedOver ?? [], one));
    return mention?.next ?? loadedPackage(path, leftOut);
  };
}
