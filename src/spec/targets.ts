import { legacyCompilerName } from "./compiler-names.ts";
import { TARGET_FLAGS_TABLE } from "./target-flags-table.ts";
import { TARGET_TABLE } from "./target-table.ts";
import { Version } from "./version.ts";

export interface Microarchitecture {
  readonly name: string;
  readonly vendor: string;
  /** The ancestor that has none itself, such as x86_64. */
  readonly family: string;
  readonly parents: readonly string[];
  /** Everything whose binaries run here: parents first, then the ancestors of each. */
  readonly ancestors: readonly string[];
  readonly isGeneric: boolean;
  /** The best feature level of no vendor that runs here, such as x86_64_v3. */
  readonly generic: string;
  /** Sorted. */
  readonly features: readonly string[];
  /** Of a POWER processor; 0 for others. */
  readonly generation: number;
  /** Of an ARM processor; empty for others. */
  readonly cpuPart: string;
}

const words = (text: string): string[] => text.match(/\S+/g) ?? [];

function readTarget(name: string): Microarchitecture | undefined {
  const start = TARGET_TABLE.indexOf(`\n${name} |`);
  if (start < 0 || /\s/.test(name)) return undefined;
  const row = TARGET_TABLE.slice(start, TARGET_TABLE.indexOf("\n", start + 1));
  const [, [vendor], parents, [model = ""], changes] = row.split("|").map(words);
  const above = parents.flatMap((parent) => microarchitecture(parent) ?? []);
  const ancestors = [...new Set([...parents, ...above.flatMap((parent) => parent.ancestors)])];
  const isGeneric = vendor === "generic";
  const levels = above.flatMap((parent) => microarchitecture(parent.generic) ?? []);
  const isPart = !/^\d*$/.test(model);
  return {
    name,
    vendor,
    family: above[0]?.family ?? name,
    parents,
    ancestors,
    isGeneric,
    generic: isGeneric
      ? name
      : levels.sort((a, b) => b.ancestors.length - a.ancestors.length)[0].name,
    features: [...(above[0]?.features ?? []), ...changes]
      .filter((feature) => !feature.startsWith("-") && !changes.includes(`-${feature}`))
      .sort(),
    generation: isPart ? 0 : Number(model),
    cpuPart: isPart ? model : "",
  };
}

/** Rows are read on first use, since most commands need a handful at most. */
const rowsRead = new Map<string, Microarchitecture>();

export function microarchitecture(name: string): Microarchitecture | undefined {
  const target = rowsRead.get(name) ?? readTarget(name);
  if (target) rowsRead.set(name, target);
  return target;
}

/** Parents before their children. */
export function microarchitectureNames(): string[] {
  return TARGET_TABLE.match(/^\S+/gm) ?? [];
}

/** Whether binaries for `older` run on `newer`. */
export function runsOn(older: string, newer: string): boolean {
  return older === newer || (microarchitecture(newer)?.ancestors.includes(older) ?? false);
}

function inRange(name: string, range: string): boolean {
  if (!range.includes(":")) return name === range || range === "*";
  const [low, high] = range.split(":");
  return (low === "" || runsOn(low, name)) && (high === "" || runsOn(name, high));
}

/** The targets that a name, a range such as `x86_64_v2:` or a list of them allows. */
export function targetsIn(constraint: string): string[] {
  return constraint
    .split(",")
    .flatMap((range) =>
      range.includes(":") || range === "*"
        ? microarchitectureNames().filter((name) => inRange(name, range))
        : [range],
    );
}

/** Whether `target`, or every target of it if it is a range or list, is within `constraint`. */
export function targetSatisfies(target: string, constraint: string): boolean {
  if (target === constraint) return true;
  const ranges = constraint.split(",");
  const names = targetsIn(target);
  return names.length > 0 && names.every((name) => ranges.some((range) => inRange(name, range)));
}

const FEATURES_OF_FAMILY: Readonly<Record<string, readonly string[]>> = {
  aarch64: ["neon"],
  ppc64: ["altivec", "vsx", "fma"],
  ppc64le: ["altivec", "vsx", "fma"],
};

/** Whether the target has a feature. Also knows "avx512", "sse4.2", "neon" and "vsx". */
export function hasFeature(name: string, feature: string): boolean {
  const target = microarchitecture(name);
  if (!target) return false;
  const listed = feature === "avx512" ? "avx512f" : feature.replace(/^sse4\./, "sse4_");
  return target.features.includes(listed) || !!FEATURES_OF_FAMILY[target.family]?.includes(feature);
}

export interface CompilerRule {
  /** A range of the compiler's versions, such as "4.6:11.0". */
  readonly versions: string;
  readonly flags: string;
  /** What the compiler calls an x86 processor. */
  readonly name?: string;
}

function readRule([versions, ...rest]: string[], isX86: boolean): CompilerRule {
  const text = rest.join(" ");
  const flags = text && !text.startsWith("-") ? `-march=${text} -mtune=${text}` : text;
  return { versions, flags, name: isX86 ? /(?:-march=|-tp )(\S+)/.exec(flags)?.[1] : undefined };
}

type RulesByCompiler = Readonly<Record<string, readonly CompilerRule[] | undefined>>;

function readRules(target: string): RulesByCompiler {
  const start = TARGET_FLAGS_TABLE.indexOf(`\n${target}\n`);
  if (start < 0) return {};
  const [block] = /^(?: .*\n)*/.exec(TARGET_FLAGS_TABLE.slice(start + target.length + 2)) ?? [""];
  const isX86 = microarchitecture(target)?.family === "x86_64";
  const entries = block.split("\n").flatMap((line) => {
    const [compilers, ...rules] = line.split("|").map(words);
    return compilers.map((name) => [name, rules.map((rule) => readRule(rule, isX86))] as const);
  });
  return Object.fromEntries(entries);
}

/** A solve asks about every pair of target and compiler. */
const rulesRead = new Map<string, RulesByCompiler>();

/** How each compiler is asked for `target`, by its name in archspec. */
export function compilerRules(target: string): RulesByCompiler {
  const rules = rulesRead.get(target) ?? readRules(target);
  rulesRead.set(target, rules);
  return rules;
}

/**
 * The flags that make a compiler (by package or legacy name) build for `target`: undefined when
 * it cannot, and empty when nothing is known about that compiler on the target's family.
 */
export function optimizationFlags(
  target: string,
  compilerName: string,
  compilerVersion: Version,
): string | undefined {
  const compiler = compilerName === "atfl" ? "clang" : legacyCompilerName(compilerName);
  const family = microarchitecture(target)?.family;
  if (family === undefined || !compilerRules(family)[compiler]) return "";
  const numbers = compilerVersion.components.map((part) => (typeof part === "number" ? part : 0));
  const version = compilerVersion.isDevelop ? compilerVersion : Version.parse(numbers.join("."));
  const rule = compilerRules(target)[compiler]?.find(({ versions }) => {
    const [low, high] = versions.split(":");
    return (
      (low === "" || version.compare(Version.parse(low)) >= 0) &&
      (high === "" || version.compare(Version.parse(high)) <= 0)
    );
  });
  return rule?.flags;
}
