import { join, normalize } from "node:path";
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath, labelOf } from "../spec/format.ts";
import { parseSpec } from "../spec/parse.ts";
import { projectionFor, type Projections } from "../store/layout.ts";
import { TspackError } from "../system/errors.ts";

/** A package in a view. */
export interface Member {
  readonly node: ConcreteSpec;
  readonly prefix: string;
  /** Where its files go, relative to the view's root; empty for the root itself. */
  readonly folder: string;
}

/** The package that `node` is a module of, such as python. */
function extendeeOf(node: ConcreteSpec, catalog: RecipeCatalog): ConcreteSpec | undefined {
  const names = (catalog.metadata(node.name)?.extends ?? []).map(
    ({ spec }) => parseSpec(spec).name ?? "",
  );
  return node.edges.find(({ spec, virtuals }) =>
    names.some((name) => name === spec.name || virtuals.includes(name)),
  )?.spec;
}

/** An extension goes where its interpreter does, which would not find it elsewhere. */
export function projectedFolder(
  node: ConcreteSpec,
  projections: Projections,
  catalog: RecipeCatalog,
): string {
  const host = extendeeOf(node, catalog) ?? node;
  const format = projectionFor(host, projections);
  const folder = format ? normalize(formatPath(host, format)).replace(/^\/|\/$|^\.\/?$/g, "") : "";
  if (folder.split("/")[0] !== "..") return folder;
  throw new TspackError("INVALID_CONFIG", `The projection "${format}" leads out of the view.`, {
    hint: "Write it as a path below the view's root, such as {name}/{version}.",
  });
}

/** Two builds of a package in one folder would give a mixture of both. */
export function requireDistinctPlaces(
  members: readonly Pick<Member, "node" | "folder">[],
  root: string,
): void {
  const places = new Map<string, ConcreteSpec>();
  for (const { node, folder } of members) {
    const other = places.get(`${folder}\n${node.name}`);
    places.set(`${folder}\n${node.name}`, node);
    if (!other) continue;
    const message = `${labelOf(other)} and ${labelOf(node)} project to the same prefix in the view ${root}.`;
    throw new TspackError("VIEW_CONFLICT", message, {
      hint: `Give them folders of their own with a projection such as ${node.name}: "{name}-{version}-{hash:7}", exclude one, or set \`view: false\`.`,
    });
  }
}

/** Each member's folder in the view at `root`, by its prefix. */
export const placesOf = (members: readonly Member[], root: string): Map<string, string> =>
  new Map(members.map(({ prefix, folder }) => [prefix, join(root, folder)]));
