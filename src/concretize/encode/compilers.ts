/* The rules that tie a node to the compiler that builds it. */
import type { RuntimeRule } from "../../recipe/metadata.ts";
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { isFlagName, splitFlags } from "../../spec/flags.ts";
import type { Spec } from "../../spec/spec.ts";
import { BUILD } from "../../spec/type-set.ts";
import { Criterion } from "../criteria.ts";
import type { Compiler } from "../inputs/solver-inputs.ts";
import { supportsTarget } from "../inputs/target-order.ts";
import { LANGUAGES, WRAPPED_LANGUAGES } from "../languages.ts";
import { costOfOptions } from "./costs.ts";
import type { Edge } from "./edge.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { Flow } from "./flow.ts";
import { impose } from "./impose.ts";
import { providesAll } from "./match.ts";
import type { Problem } from "./problem.ts";

function encodeOneCompiler(edge: Edge): void {
  const { node, problem, dependencies } = edge.parent;
  const uses = (language: string): Literal => dependencies.named(language)?.active ?? FALSE;
  const fact = { kind: "oneCompiler", name: node.name } as const;
  edge.requireAlong(fact, "c", "cxx");
  edge.requireAlong(fact, "cxx", "c");
  if (!edge.mayProvide("fortran")) return;
  const when = [
    edge.provides("fortran"),
    problem.logic.or(uses("c"), uses("cxx")),
    not(edge.provides("c")),
    not(edge.provides("cxx")),
  ];
  node.charge(costOfOptions(problem.logic, [{ when, weight: 1 }]), Criterion.mixedCompilers);
}

function encodeUseOf(compiler: ConcreteSpec, edge: Edge, isChosen: Literal): void {
  const { problem, architecture } = edge.parent;
  const unsupported = problem
    .part(unsupportedTargets)(compiler)
    .filter((target) => architecture.target.is(target) !== FALSE);
  if (unsupported.length > 0) {
    const compiles = problem.logic.any(LANGUAGES.map((language) => edge.provides(language)));
    for (const target of unsupported) {
      const fact = { kind: "unsupportedTarget", name: compiler.name, subject: compiler } as const;
      problem.rule(fact, [not(compiles), not(isChosen), not(architecture.target.is(target))]);
    }
  }
}

/** These do not wait for the search to take the edge, since they may be what a requirement needs. */
function grantFlagsOf(problem: Problem, compiler: ConcreteSpec): void {
  const pinned = problem.inputs.specs.spec(`/${compiler.hash}`);
  for (const [name, text] of Object.entries(compiler.external?.extraAttributes.flags ?? {})) {
    if (!isFlagName(name) || typeof text !== "string") continue;
    problem.encodedNodes.observe(({ built, encoded }) => {
      if (!encoded?.dependencies.mayUse(compiler.name)) return;
      for (const copy of problem.packagesNamed(compiler.name)) {
        const isUsed = encoded.dependencies.edgeTo(copy)?.hasType(BUILD) ?? FALSE;
        const literal = problem.logic.all([built, isUsed, copy.matches(pinned)]);
        encoded.flags.grant({ literal, origin: "compiler", name, flags: splitFlags(text) });
      }
    });
  }
}

function unsupportedTargets({ inventory }: Problem): (compiler: ConcreteSpec) => readonly string[] {
  const known = new Map<ConcreteSpec, string[]>();
  return (compiler) => {
    const targets =
      known.get(compiler) ??
      inventory.targets.filter((target) => !supportsTarget(compiler, target));
    known.set(compiler, targets);
    return targets;
  };
}

/** A runtime takes its version from its compiler, which must be one that compiles something. */
function encodeRuntime(runtime: EncodedPackage, { spec, rules }: Compiler): void {
  const { node, problem } = runtime;
  const { specs } = problem.inputs;
  for (const subject of rules) {
    if (subject.kind !== "requirement" || subject.package !== node.name) continue;
    const fact = { kind: "injected", name: spec.name, subject } as const;
    const literal = problem.logic.and(node.built, node.matches(specs.condition(subject.when)));
    impose(node, specs.spec(subject.spec), fact, { literal }, "requirement");
    const copies = problem.packagesNamed(spec.name);
    const compiles = copies.map((copy) =>
      problem.logic.any(
        WRAPPED_LANGUAGES.map((language) => providesAll(problem, copy, [language])),
      ),
    );
    copies.forEach((copy, index) => {
      const edge = runtime.dependencies.edgeTo(copy)?.literal ?? FALSE;
      problem.rule(fact, [not(edge), compiles[index], not(problem.logic.any(compiles))]);
      problem.rule(fact, [not(edge), copy.reused]);
    });
  }
}

/** Runs `run` once, when the search first tries that version of the compiler. */
function whenTried(problem: Problem, { name, version }: ConcreteSpec, run: () => void): void {
  const { solver } = problem;
  const isTried = solver.newVariable();
  solver.whenTrue(isTried, run);
  problem.encodedNodes.observe((node) => {
    if (node.name !== name) return;
    const isThatVersion = node.matches(problem.inputs.specs.spec(`@=${version}`));
    solver.addTernary(not(node.present), not(isThatVersion), isTried);
  });
}

/** What a compiler builds cannot link to what a newer one of its kind builds. */
function encodeCeilings(problem: Problem, { spec, rules }: Compiler): void {
  const { specs, compilers } = problem.inputs;
  for (const subject of rules) {
    if (subject.kind !== "propagation") continue;
    const limit = specs.spec(subject.spec);
    if (compilers.every((other) => other.spec.name !== limit.name || other.spec.satisfies(limit)))
      continue;
    whenTried(problem, spec, () => encodeCeiling(problem, spec.name, subject, limit));
  }
}

function encodeCeiling(problem: Problem, name: string, subject: RuntimeRule, limit: Spec): void {
  const { specs } = problem.inputs;
  const below = new Flow(problem).spread();
  problem.edges.observe((edge) => {
    const { node } = edge.parent;
    if (edge.child.name !== limit.name) return;
    below.addSource(
      node,
      problem.logic.and(node.built, node.matches(specs.condition(subject.when))),
    );
    if (node.isRuntime) return;
    const fact = { kind: "injected", name, subject } as const;
    for (const { arc, provision } of edge.routes) {
      if (provision)
        problem.rule(fact, [
          not(below.at(arc.to)),
          not(provision.literal),
          edge.child.matches(limit),
        ]);
    }
    problem.rule(fact, [not(below.at(node)), not(edge.hasType(BUILD)), edge.child.matches(limit)]);
  });
}

export function encodeCompilers(problem: Problem): void {
  const { compilers } = problem.inputs;
  problem.edges.observe((edge) => {
    if (!problem.inventory.injected.has(edge.child.name)) return;
    if (compilers.length > 1) encodeOneCompiler(edge);
    for (const { spec } of compilers)
      if (spec.name === edge.child.name)
        encodeUseOf(spec, edge, edge.child.encoded?.reuse.is(spec.hash) ?? FALSE);
  });
  problem.encodedNodes.observe(({ encoded, isRuntime }) => {
    if (encoded && isRuntime) for (const compiler of compilers) encodeRuntime(encoded, compiler);
  });
  for (const compiler of compilers) {
    grantFlagsOf(problem, compiler.spec);
    encodeCeilings(problem, compiler);
  }
}
