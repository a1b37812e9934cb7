import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { formatLocation } from "../../system/errors.ts";
import type { Fact } from "../facts.ts";
import { specsIn } from "../inputs/inventory.ts";
import type { Requirement } from "../inputs/policy.ts";
import { supportsTarget } from "../inputs/target-order.ts";
import { acceptsCommit } from "../inputs/version-table.ts";
import {
  compilerMustExist,
  deprecated,
  noSource,
  unbuildable,
  unknownPackage,
} from "./dead-ends.ts";
import { diagnose, edgeVirtualFault, hostToolAdvice, missingDependency } from "./diagnose.ts";
import { withoutSetting, withPolicy, withRoots } from "./remedies.ts";
import type { Scene, Statement } from "./statement.ts";
import { listOf, qualified, withMessage } from "./wording.ts";

type Describers = {
  readonly [Kind in Fact["kind"]]: (
    fact: Extract<Fact, { kind: Kind }>,
    scene: Scene,
  ) => Statement | Statement[];
};

/** What is impossible about a spec by itself. An unknown package is a fact of its own. */
function faultsOf(spec: Spec, { inventory }: Scene): Statement[] {
  return specsIn(spec).flatMap((part) => {
    const { name = "" } = part;
    const fault =
      (inventory.usablePackage(name) && diagnose(inventory, part)) ??
      edgeVirtualFault(inventory, part);
    const [missing] = part.edges.flatMap((edge) => missingDependency(inventory, name, edge) ?? []);
    if (!fault) return missing ? { text: missing, isDetail: true } : [];
    if (fault.code === "HOST_TOOL_MISSING")
      return { text: fault.message, isDetail: true, advice: hostToolAdvice(part.name ?? "") };
    return { text: `${fault.message} ${fault.hint ?? ""}`.trim(), isDetail: true };
  });
}

const conditionOf = (name: string, when: Spec | undefined): string =>
  String(when?.name === name ? when.with({ name: undefined }) : (when ?? ""));

const DESCRIBERS: Describers = {
  request: ({ root, subject }, scene) => [
    { text: `You asked for ${subject}`, source: scene.sourceOfRequest(root) },
    ...faultsOf(subject, scene),
  ],
  constraint: ({ name, subject }, scene) => [
    { text: `Any ${name} in the graph must be ${subject}` },
    ...faultsOf(subject, scene),
  ],
  dependency: ({ name, subject }, scene) => [
    {
      text: `${qualified(name, subject.when)} needs ${subject.spec}`,
      source: scene.at(name, subject),
    },
    ...faultsOf(scene.inventory.inputs.specs.spec(subject.spec), scene),
  ],
  onlyDependency({ name, subject }, scene) {
    const { specs } = scene.inventory.inputs;
    const directives = scene
      .recipe(name)
      .dependencies.filter(({ spec }) => specs.nameIn(spec) === subject);
    const all = [...new Set(directives.map(({ when }) => when))];
    const widest = all.filter(
      (one) => !all.some((other) => other !== one && specs.spec(one).satisfies(specs.spec(other))),
    );
    // That an external has no dependencies beyond its entry goes without saying.
    if (widest.includes("")) return [];
    const condition =
      widest.length === 0 ? "through its compiler" : `with ${listOf(widest, "or", 3)}`;
    return {
      text: `${name} depends on ${subject} only ${condition}`,
      source: scene.at(
        name,
        directives.find(({ when }) => when === widest[0]),
      ),
    };
  },
  noOtherDependent(_fact, { facts }) {
    const names = facts.flatMap(({ kind, name }) => (kind === "noOtherDependent" ? name : []));
    return {
      text: `Nothing else that the roots could link to or run can bring in ${listOf(names, "or", 4)}`,
    };
  },
  conflict: ({ name, subject }, scene) => ({
    text: withMessage(
      `${qualified(name, subject.when)} conflicts with ${subject.spec || "everything"}`,
      subject.message?.replace(`${name}: `, ""),
    ),
    source: scene.at(name, subject),
  }),
  requirement({ name, subject: { kind, members, when, below, message, source } }, scene) {
    const { inventory } = scene;
    const verb = `must ${kind === "conflict" ? "not " : ""}${inventory.isVirtual(name) ? "come from" : "have"}`;
    const wanted = `${kind === "one_of" && members.length > 1 ? "just one of " : ""}${listOf(members.map(String), "or", 5)}`;
    const isConfigured =
      source !== undefined && !inventory.usablePackage(name)?.recipe.files.includes(source.file);
    const advice = isConfigured ? `loosen the rule at ${formatLocation(source)}` : undefined;
    const faults =
      kind === "conflict"
        ? []
        : members.flatMap((member) => faultsOf(member.with({ name: member.name ?? name }), scene));
    return [
      {
        text: withMessage(
          `${qualified(name, conditionOf(name, when))}${below ? ` below ${below}` : ""} ${verb} ${wanted}`,
          message,
        ),
        source,
        advice,
        change: withPolicy((policy) => {
          const isKept = (rule: Requirement): boolean =>
            rule.source?.file !== source?.file || rule.source?.line !== source?.line;
          return {
            forPackage(other, virtuals) {
              const own = policy.forPackage(other, virtuals);
              return { ...own, requirements: own.requirements.filter(isKept) };
            },
            requirementsOnVirtual: (virtual) =>
              policy.requirementsOnVirtual(virtual).filter(isKept),
          };
        }),
      },
      ...faults.slice(0, 1),
    ];
  },
  injected({ name, subject }, scene) {
    const source = scene.at(name);
    if (subject.kind === "dependency")
      return { text: `What ${name} builds needs ${subject.spec}`, source };
    if (subject.kind === "propagation")
      return { text: `What ${name} builds can load only what ${subject.spec} builds`, source };
    return {
      text: `${subject.package} has the version of the ${name} that builds the other packages`,
      source,
    };
  },
  unknownPackage: ({ name }, scene) => unknownPackage(name, scene),
  unbuildable: ({ name }, scene) => unbuildable(name, scene),
  deprecated: ({ name }, scene) => deprecated(name, scene),
  noSource: ({ name }, scene) => noSource(name, scene),
  noChecksum: ({ name }, scene) => ({
    text: `SPACK_CONCRETIZER_REQUIRE_CHECKSUM rules out the versions of ${name} that have no checksum or full commit`,
    source: scene.at(name),
    advice: "unset SPACK_CONCRETIZER_REQUIRE_CHECKSUM",
  }),
  commit({ name, subject }, scene) {
    const fitting = scene.info(name).versions.entries.filter((one) => acceptsCommit(one, subject));
    const versions = fitting.map(({ version }) => `@${version}`).reverse();
    const text =
      versions.length === 0
        ? `${name} has no version that comes from a branch or tag, and so takes no commit`
        : `${name} can have that commit only in a version that comes from git: ${listOf(versions, "or", 5)}`;
    return { text, source: scene.at(name) };
  },
  compilerMustExist: (_fact, scene) => compilerMustExist(scene),
  variantCondition({ name, subject }, scene) {
    const definitions = scene.recipe(name).variants.filter((variant) => variant.name === subject);
    const conditions = [...new Set(definitions.map(({ when }) => when))];
    const text =
      conditions.length === 1 && conditions[0] !== ""
        ? `${name} has the variant ${subject} only with ${conditions[0]}`
        : `The values that ${name} allows for ${subject} depend on ${listOf(conditions.filter(Boolean), "and", 4) || "its recipe"}`;
    return { text, source: scene.at(name, definitions[0]) };
  },
  valueCondition: ({ name, subject: { value, when }, variant }, scene) => ({
    text: `${name} can have ${variant.name}=${value} only ${when === null ? "on other systems" : `with ${when}`}`,
    source: scene.at(name, variant),
  }),
  disjointValues({ name, subject }, scene) {
    const { multi, disjointSets } = subject;
    const groups = disjointSets?.map((values) => `(${listOf(values.map(String), "and", 4)})`);
    const rule = !multi
      ? `takes one value of ${subject.name}`
      : groups
        ? `takes values of ${subject.name} from only one group: ${listOf(groups, "or")}`
        : `cannot have ${subject.name}=none beside another value`;
    return { text: `${name} ${rule}`, source: scene.at(name, subject) };
  },
  sticky({ name, subject }, scene) {
    const other =
      typeof subject.default === "boolean"
        ? `${subject.default ? "~" : "+"}${subject.name}`
        : ` ${subject.name}=VALUE`;
    const isRoot = scene.inventory.request.roots.some((root) => root.name === name);
    const text = `${name} keeps ${subject.name}=${subject.default} unless it is asked for another value`;
    return {
      text,
      source: scene.at(name, subject),
      advice: `add ${isRoot ? other.trim() : `^${name}${other}`} to the request`,
      change:
        typeof subject.default === "boolean"
          ? withRoots((root) => {
              const added = parseSpec(`${root.name === name ? "" : "^"}${name}${other}`);
              return (!isRoot || root.name === name) && root.intersects(added)
                ? root.constrain(added)
                : root;
            })
          : undefined,
    };
  },
  propagation({ name, subject }) {
    const [kind] = [...subject.variants.keys(), ...subject.flags.keys()];
    const receivers =
      subject.flags.size > 0 ? "what it loads" : "every dependency with that variant";
    return {
      text: `${name} passes ${String(subject).trim()} down to ${receivers}`,
      advice: `do not pass ${kind} down from ${name}`,
      change: withRoots((root) => withoutSetting(root, name, kind)),
    };
  },
  rejectedValues: ({ name, subject: { variant, values, message } }, scene) => ({
    text: withMessage(`${name} cannot have ${variant.name}=${values.join()}`, message),
    source: scene.at(name, variant),
  }),
  oneProvider({ name }, { demands, facts, inventory }) {
    const rivals = inventory
      .providersOf(name)
      .filter((provider) => [...demands, ...facts].some((one) => one.name === provider));
    const rule = "packages that are loaded together have only one provider of it";
    return {
      text:
        rivals.length > 1
          ? `${listOf(rivals, "and", 4)} ${rivals.length === 2 ? "both" : "all"} provide ${name}, and ${rule}`
          : `Only one package can provide ${name}`,
    };
  },
  requestedFlags: ({ name, subject }) => ({
    text: `One build of ${name} has the ${subject} of one request`,
  }),
  inheritedFlags: ({ name, subject }) => ({
    text: `Only one package can pass ${subject} down to ${name}`,
    advice: `give ${name} its own ${subject} in the request`,
  }),
  provides({ name, subject }, scene) {
    const { specs } = scene.inventory.inputs;
    const directives = scene
      .recipe(name)
      .provides.filter(({ spec }) => specs.nameIn(spec) === subject);
    const offers = directives.map(({ spec, when }) =>
      when === "" ? spec : `${spec} with ${when}`,
    );
    return {
      text: `${name} provides only ${listOf(offers, "or", 3)}`,
      source: scene.at(name, directives[0]),
    };
  },
  providedTogether: ({ name, subject }, scene) => ({
    text: `${name} provides ${listOf(subject, "and")} only together`,
    source: scene.at(
      name,
      scene.recipe(name).providedTogether.find(({ virtuals }) => virtuals === subject),
    ),
  }),
  rootProvides: ({ name, subject }) => ({
    text: `${name} is a root, so it must be the provider of ${subject}`,
  }),
  oneCompiler: ({ name }) => ({ text: `${name} must take C and C++ from the same compiler` }),
  noCompilerMixing: ({ name }) => ({
    text: `concretizer:compiler_mixing allows only one compiler for ${name}`,
    advice: "set concretizer:compiler_mixing to true",
    change: withPolicy(() => ({ compilerMixing: true })),
  }),
  unsupportedTarget({ name, subject }, { inventory }) {
    const targets = inventory.targets.filter((target) => !supportsTarget(subject, target));
    return {
      text: `${name}@${subject.version} cannot build for ${listOf(targets, "or", 4)}`,
      advice: "use a newer compiler or an older target",
    };
  },
  targetOfDependency: ({ name, subject }) => ({
    text: `${name} loads ${subject}, whose target must therefore be the same or older`,
  }),
  reusedDependencies: ({ name, subject }) => ({
    text: `The existing ${name}@${subject.version}/${subject.hash.slice(0, 7)} keeps the dependencies that it was built with`,
  }),
  oneCopy: ({ name }) => ({
    text: `Packages that are loaded together, or that build one package, must share one ${name}`,
  }),
  sameExtendee: ({ name, subject }) => ({
    text: `${name} and the extensions that it uses must extend the same ${subject}`,
  }),
  cycle: ({ subject }) => ({ text: `Dependencies cannot form a cycle, as ${subject} would` }),
};

export function describeFact(fact: Fact, scene: Scene): Statement[] {
  const describe = DESCRIBERS[fact.kind] as (fact: Fact, scene: Scene) => Statement | Statement[];
  return [describe(fact, scene)].flat();
}
