import { basename, dirname } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { TspackError } from "../system/errors.ts";
import type { RecipeSession, SessionOptions } from "./behaviour.ts";
import type { Dependency, PackageContext, RecipeSpec } from "./context.ts";

/** What recipe code reaches the rest of a graph through. */
export type GraphAccess = SessionOptions &
  Pick<RecipeSession, "behaviourOf"> & {
    readonly providers?: Parameters<ConcreteSpec["satisfies"]>[1];
  };

export function recipeSpecOf(node: ConcreteSpec, { providers }: GraphAccess): RecipeSpec {
  function values(variant: string): string[] {
    const value = node.variants.get(variant);
    if (value !== undefined) return [value].flat().map(String);
    throw new TspackError("UNKNOWN_VARIANT", `${node.name} has no variant "${variant}" here.`);
  }
  const { name, hash, platform, os, target } = node;
  return {
    name,
    hash,
    platform,
    os,
    target,
    version: node.version.toString(),
    external: node.external?.extraAttributes,
    satisfies: (constraint) => node.satisfies(constraint, providers),
    enabled: (variant) => node.variants.get(variant) === true,
    value: (variant) => values(variant).join(","),
    values,
  };
}

function dependencyOf(node: ConcreteSpec, askedFor: string, access: GraphAccess): Dependency {
  const prefix = access.prefixOf(node);
  const virtual = askedFor === node.name ? undefined : askedFor;
  const none = (kind: string): TspackError =>
    new TspackError("FILES_NOT_FOUND", `${node.name} has no ${kind} in ${prefix}.`, {
      hint: `If they have other names, say so with \`${kind === "headers" ? kind : "libs"}\` in the recipe of ${node.name}.`,
    });
  return {
    spec: recipeSpecOf(node, access),
    prefix,
    async libs(...parameters) {
      const files = await (await access.behaviourOf(node)).libs({ virtual, parameters });
      if (files.length === 0) throw none("libraries");
      const directories = [...new Set(files.map((file) => dirname(file)))];
      const names = [
        ...new Set(
          files.map((file) => basename(file).replace(/^lib|\.(so|a|dylib)(\.\d+)*$/g, "")),
        ),
      ];
      const linkFlags = [
        ...directories.map((folder) => `-L${folder}`),
        ...names.map((name) => `-l${name}`),
      ];
      return { files, directories, names, linkFlags };
    },
    async attribute(name) {
      const all = (await (await access.behaviourOf(node)).attributes?.()) ?? {};
      if (Object.hasOwn(all, name)) return all[name];
      throw new TspackError("UNKNOWN_ATTRIBUTE", `${node.name} has no attribute "${name}".`, {
        hint: `Its attributes are: ${Object.keys(all).join(", ") || "none"}.`,
      });
    },
    async headers(...parameters) {
      const found = await (await access.behaviourOf(node)).headers({ virtual, parameters });
      if (found.files.length === 0) throw none("headers");
      return { ...found, includeFlags: found.directories.map((folder) => `-I${folder}`) };
    },
  };
}

export function packageContext(
  node: ConcreteSpec,
  recipeDirectory: string,
  access: GraphAccess,
): PackageContext {
  return {
    spec: recipeSpecOf(node, access),
    prefix: access.prefixOf(node),
    recipeDirectory,
    dependency(name) {
      const found = node.find(name);
      if (found) return dependencyOf(found, name, access);
      throw new TspackError("UNKNOWN_DEPENDENCY", `${node.name} does not depend on ${name} here.`);
    },
  };
}
