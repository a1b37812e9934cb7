/* `spec` in a template: as much of Spack's Python class as templates use. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { DISPLAY_FORMAT } from "../../spec/format.ts";
import { parseSpec } from "../../spec/parse.ts";
import { microarchitecture } from "../../spec/targets.ts";
import type { Version } from "../../spec/version.ts";
import type { ModuleLayout } from "../layout.ts";
import { CONTAINS, PythonObject, printing } from "./python-values.ts";

/** Every attribute is a path below it, as in `spec.prefix.bin`. */
function prefixObject(path: string): PythonObject {
  const below = (name: unknown): PythonObject => prefixObject(`${path}/${String(name)}`);
  return new PythonObject(
    () => path,
    (name) => (name === "join" ? below : below(name)),
  );
}

const VERSION_SEPARATORS = new Map([
  ["dotted", "."],
  ["dashed", "-"],
  ["underscored", "_"],
  ["joined", ""],
]);

function versionObject(version: Version): PythonObject {
  const text = (): string => version.toString();
  return new PythonObject(text, (name) => {
    if (name === "string") return text();
    if (name === "up_to") return (count: number) => versionObject(version.upTo(count));
    const separator = VERSION_SEPARATORS.get(name);
    return separator === undefined ? text().split(/[._-]/)[+name] : version.joinedBy(separator);
  });
}

function targetObject(name: string): PythonObject {
  const { family = name, vendor, features } = microarchitecture(name) ?? {};
  return printing(name, { name, family, vendor, features });
}

type Getter = (node: ConcreteSpec, layout: ModuleLayout) => unknown;

const matcher: Getter = (node, layout) => (text: string) =>
  node.satisfies(text, layout.sources.providers);

const ATTRIBUTES: Readonly<Record<string, Getter>> = {
  name: (node) => node.name,
  namespace: (node) => node.namespace,
  fullname: (node) => `${node.namespace}.${node.name}`,
  version: (node) => versionObject(node.version),
  platform: (node) => node.platform,
  os: (node) => node.os,
  target: (node) => targetObject(node.target),
  architecture: ({ platform, os, target }) =>
    printing(`${platform}-${os}-${target}`, { platform, os, target: targetObject(target) }),
  prefix: (node, layout) => prefixObject(layout.sources.store.prefixOf(node)),
  short_spec: (node, layout) => layout.format(node, "{short_spec}"),
  cshort_spec: (node, layout) => layout.format(node, "{short_spec}"),
  concrete: () => true,
  external: (node) => node.external !== undefined,
  external_path: (node) => node.external?.path ?? null,
  external_modules: (node) => node.external?.modules ?? null,
  extra_attributes: (node) => node.external?.extraAttributes ?? {},
  compiler_flags: (node) => node.flags,
  compiler(node, layout) {
    const [name, version] = ["name", "version"].map((x) => layout.format(node, `{compiler.${x}}`));
    return printing(`${name}@${version}`, { name, version });
  },
  variants: (node, layout) =>
    Object.fromEntries(
      [...node.variants].map(([name, value]) => [
        name,
        printing(layout.format(node, `{variants.${name}}`), { name, value }),
      ]),
    ),
  package(node, layout) {
    const {
      description = null,
      homepage = null,
      tags = [],
      maintainers = [],
    } = layout.recipeOf(node) ?? {};
    return { name: node.name, __doc__: description, homepage, tags, maintainers };
  },
  dag_hash: (node) => (length?: number | { length?: number }) =>
    node.hash.slice(0, typeof length === "object" ? length.length : length),
  format: (node, layout) => (format: string) => layout.format(node, format),
  satisfies: matcher,
  intersects: matcher,
  dependencies: (node, layout) => (options?: { deptype?: string | string[] }) =>
    node.edges
      .filter(({ types }) => types.some((type) => options?.deptype?.includes(type) ?? true))
      .map(({ spec }) => specObject(layout, spec)),
  traverse: (node, layout) => (options?: { root?: boolean }) =>
    node.traverse({ root: options?.root }).map((below) => specObject(layout, below)),
};

function contains(node: ConcreteSpec, layout: ModuleLayout, text: string): boolean {
  const spec = parseSpec(text);
  const found = spec.name === undefined ? node : node.find(spec.name);
  return found?.satisfies(spec, layout.sources.providers) ?? false;
}

export function specObject(layout: ModuleLayout, node: ConcreteSpec): PythonObject {
  return new PythonObject(
    () => layout.format(node, DISPLAY_FORMAT),
    (name) => {
      if (Object.hasOwn(ATTRIBUTES, name)) return ATTRIBUTES[name](node, layout);
      if (name === CONTAINS) return (text: string) => contains(node, layout, text);
      // As in `spec["mpi"]`.
      const dependency = node.find(name);
      return dependency && specObject(layout, dependency);
    },
  );
}
