/*
 * Checks a solved graph against the recipes, plainly and one node at a time. The solver encodes
 * packages as it goes and backjumps over them; this makes sure that no rule got lost on the way.
 */
import type { RecipeMetadata, VariantDeclaration } from "../../recipe/metadata.ts";
import type { ConcreteEdge, ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { Spec } from "../../spec/spec.ts";
import { builtHash, swapsOf } from "../../spec/splice.ts";
import { runsOn } from "../../spec/targets.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { typesIn } from "../../spec/type-set.ts";
import type { Inventory } from "../inputs/inventory.ts";
import type { Requirement } from "../inputs/policy.ts";
import { replacementConditions } from "../inputs/splice-rules.ts";
import { allowsValue, AUTOMATIC_VARIANTS, valuesOn } from "../inputs/variant-values.ts";
import { anyOf, Conditions, isMet, type Truth } from "./conditions.ts";
import type { Decoded } from "./decode.ts";

const leadsTo = ({ spec, virtuals }: ConcreteEdge, name: string): boolean =>
  spec.name === name || virtuals.includes(name);

class Checker {
  readonly faults: string[] = [];
  /** What holds of the last node asked about. A recipe repeats most of its conditions. */
  readonly #truths = new Map<string, Truth>();
  #lastNode: ConcreteSpec | undefined;

  constructor(
    private readonly inventory: Inventory,
    private readonly conditions: Conditions,
  ) {}

  #when(node: ConcreteSpec, text: string): Truth {
    if (text === "") return true;
    if (node !== this.#lastNode) this.#truths.clear();
    this.#lastNode = node;
    const known = this.#truths.get(text);
    if (known !== undefined) return known;
    const truth = this.conditions.holds(node, this.inventory.inputs.specs.condition(text));
    this.#truths.set(text, truth);
    return truth;
  }

  #expect(node: ConcreteSpec, isRight: Truth, fault: string): void {
    if (isRight === false) this.#report(node, fault);
  }

  #report(node: ConcreteSpec, fault: string): void {
    this.faults.push(`${node.name}@${node.version} ${fault}`);
  }

  checkBuildable(node: ConcreteSpec): void {
    const { policy } = this.inventory.inputs;
    const info = this.inventory.packageNamed(node.name);
    const entry = info?.versions.entries.find(({ version }) => version.equals(node.version));
    this.#expect(node, entry?.hasSource === true, "has no sources");
    this.#expect(node, policy.allowsDeprecated || !entry?.declaration?.deprecated, "is deprecated");
    this.#expect(node, !info?.policy.unbuildable, "may not be built");
  }

  checkDirectives(node: ConcreteSpec, recipe: RecipeMetadata): void {
    const { specs } = this.inventory.inputs;
    this.#checkVariants(node, recipe);
    this.#checkDependencies(node, recipe);
    recipe.conflicts.forEach(({ spec, when }) => {
      if (this.#when(node, when) !== true) return;
      const { name = node.name } = specs.condition(spec);
      if (name === node.name && this.#when(node, spec))
        this.#report(node, `conflicts with ${spec}`);
    });
  }

  checkRequirement(node: ConcreteSpec, requirement: Requirement): void {
    const { kind, members } = requirement;
    if (isMet(requirement, (spec) => this.conditions.holds(node, spec))) return;
    this.#report(node, `breaks the rule ${kind} [${members.join(", ")}]`);
  }

  /** Each dependency of a node that the solve rewired is the old one, or has a rule that allows it. */
  checkRewired(node: ConcreteSpec, original: ConcreteSpec): void {
    const { inputs } = this.inventory;
    for (const { built, deployed } of swapsOf(node, original)) {
      if (!original.edges.some(({ spec }) => spec.hash === built.hash)) continue;
      const conditions = replacementConditions(
        inputs.catalog.metadata(deployed.name),
        built,
        inputs,
      );
      this.#expect(
        node,
        builtHash(built) === builtHash(deployed) ||
          anyOf(conditions.map((condition) => this.conditions.holds(deployed, condition))),
        `cannot take ${deployed.name}@${deployed.version} for ${built.name}@${built.version}`,
      );
    }
  }

  #checkVariants(node: ConcreteSpec, recipe: RecipeMetadata): void {
    const definitions = new Map<string, VariantDeclaration>();
    for (const definition of recipe.variants)
      if (this.#when(node, definition.when) !== false) definitions.set(definition.name, definition);
    for (const name of node.variants.keys()) {
      if (definitions.has(name) || AUTOMATIC_VARIANTS.includes(name)) continue;
      this.#expect(node, valuesOn(node, name).length === 0, `has no variant ${name}`);
    }
    definitions.forEach((definition, name) => {
      if (!this.#when(node, definition.when)) return;
      const values = valuesOn(node, name);
      const hasRightCount = definition.multi ? values.length > 0 : values.length === 1;
      if (!hasRightCount || !values.every((value) => allowsValue(definition, value)))
        this.#report(node, `cannot have ${name}=${values.join()}`);
    });
  }

  #checkDependencies(node: ConcreteSpec, recipe: RecipeMetadata): void {
    const explained = new Set<ConcreteEdge | undefined>();
    const check = (spec: string, when: string, types: readonly DependencyType[]): void => {
      const applies = this.#when(node, when);
      if (applies !== false) explained.add(this.#checkDependency(node, spec, applies ? types : []));
    };
    recipe.dependencies.forEach(({ spec, when, types }) => check(spec, when, types));
    for (const edge of node.edges)
      for (const { spec, when, types } of this.inventory.injected.get(edge.spec.name) ?? [])
        check(spec, when, typesIn(types));
    for (const edge of node.edges) {
      const { name } = edge.spec;
      if (!explained.has(edge) && name !== node.name)
        this.#report(node, `has no reason to depend on ${name}`);
      this.#checkEdge(node, edge);
    }
  }

  /** Returns the edge that the dependency accounts for. Without `types`, there need be none. */
  #checkDependency(
    node: ConcreteSpec,
    text: string,
    types: readonly DependencyType[],
  ): ConcreteEdge | undefined {
    const { specs } = this.inventory.inputs;
    const name = specs.nameIn(text);
    if (name === node.name) return undefined;
    const edge = node.edges.find((one) => leadsTo(one, name));
    if (types.every((type) => type === "test")) return edge;
    const fits =
      edge?.spec.name === name && text !== name
        ? this.conditions.holds(edge.spec, specs.spec(text))
        : edge !== undefined;
    if (fits === false || !types.every((type) => type === "test" || edge?.types.includes(type)))
      this.#report(node, `lacks its dependency ${text}`);
    return edge;
  }

  #checkEdge(node: ConcreteSpec, { spec: child, types, virtuals }: ConcreteEdge): void {
    const { specs, catalog } = this.inventory.inputs;
    const { name, target } = child;
    if (target !== node.target && types.join() !== "build" && !runsOn(target, node.target))
      this.#report(node, `cannot load ${name} for ${target}`);
    for (const virtual of virtuals) {
      const isProvided = catalog
        .metadata(name)
        ?.provides.some(
          ({ spec, when }) => specs.nameIn(spec) === virtual && this.#when(child, when) !== false,
        );
      if (!isProvided) this.#report(child, `does not provide ${virtual}`);
    }
  }
}

/** Whether nodes that were solved earlier have the variants and dependencies of their recipes. */
export function fitRecipes(inventory: Inventory, nodes: readonly ConcreteSpec[]): boolean {
  const checker = new Checker(inventory, new Conditions(traverseNodes(nodes), new Map()));
  for (const node of nodes) {
    const recipe = inventory.inputs.catalog.metadata(node.name, node.namespace);
    if (recipe) checker.checkDirectives(node, recipe);
  }
  return checker.faults.length === 0;
}

/** What is wrong with the graph; nothing, unless the solver has a bug. */
export function findFaults(
  inventory: Inventory,
  roots: readonly (readonly [request: Spec, answer: ConcreteSpec])[],
  { specs, built, rewired }: Decoded,
): string[] {
  const solved = [...specs.values()];
  const named = new Map<ConcreteSpec, string[]>();
  for (const [request, root] of roots)
    named.set(root, [
      ...(named.get(root) ?? []),
      ...request.edges.map(({ spec }) => spec.name ?? ""),
    ]);
  const conditions = new Conditions(solved, named);
  const checker = new Checker(inventory, conditions);
  // Most nodes of one root have been those of another. Directives hold or not under any config.
  const { shared, specs: cache } = inventory.inputs;
  const answered = shared.table<true>("checked nodes");
  const fitting = cache.derived.table<true>("nodes that fit their recipes");
  const isNew = (node: ConcreteSpec): boolean => !answered.has(node);
  for (const [node, recipe] of built) {
    if (isNew(node)) checker.checkBuildable(node);
    if (!fitting.has(node)) checker.checkDirectives(node, recipe);
  }
  for (const [node, original] of rewired) checker.checkRewired(node, original);
  for (const node of solved.filter(isNew)) {
    for (const requirement of inventory.packageNamed(node.name)?.requirements ?? [])
      checker.checkRequirement(node, requirement);
  }
  for (const [request, root] of roots) {
    const below = request.edges.length === 0 ? [] : traverseNodes([root]);
    const isThere = (spec: Spec): boolean =>
      inventory.isVirtual(spec.name ?? "")
        ? request.name === spec.name ||
          below.some(({ edges }) => edges.some((edge) => leadsTo(edge, spec.name ?? "")))
        : below.some((node) => node.name === spec.name && conditions.holds(node, spec) !== false);
    const missing = request.edges.find(({ spec, when }) => !when && !isThere(spec))?.spec;
    if (missing || (root.name === request.name && conditions.holds(root, request) === false)) {
      checker.faults.push(`${root.name} does not satisfy ${missing ?? request}`);
    }
  }
  for (const node of built.keys()) for (const table of [answered, fitting]) table.set(node, true);
  return checker.faults;
}
