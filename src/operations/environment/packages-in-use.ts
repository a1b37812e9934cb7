import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { rootNodesOf, type Lockfile } from "../../environment/lockfile.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";

/** All that the roots link to or run. */
export const packagesInUse = (lockfile: Lockfile): ConcreteSpec[] =>
  traverseNodes(rootNodesOf(lockfile), { types: LINK_OR_RUN });

export const missingPackages = (context: Context, lockfile: Lockfile): ConcreteSpec[] =>
  packagesInUse(lockfile).filter((node) => !node.external && !storeOf(context).isInstalled(node));
