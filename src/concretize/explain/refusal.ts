import { formatLocation, TspackError, type SourceLocation } from "../../system/errors.ts";
import type { Fact } from "../facts.ts";
import type { Inventory } from "../inputs/inventory.ts";
import { conflictingFacts } from "./conflicting-facts.ts";
import { describeFact } from "./describe-fact.ts";
import { Scene, type Statement } from "./statement.ts";
import { listOf } from "./wording.ts";

/** More facts of one kind than this are summed up in one line. */
const LINES_PER_GROUP = 3;
const MOST_LINES = 24;
/** What closes the last way out reads best at the end. */
const DEAD_ENDS: readonly Fact["kind"][] = [
  "deprecated",
  "unbuildable",
  "noSource",
  "noChecksum",
  "noOtherDependent",
  "compilerMustExist",
];

const WORDED_TOGETHER: readonly Fact["kind"][] = ["noOtherDependent", "compilerMustExist"];

export interface ExplainOptions {
  readonly sourceOfRequest?: (name: string) => SourceLocation | undefined;
  readonly onProgress?: () => void;
}

/** The request first, then each package's facts after those of a package that leads to it. */
function inReadingOrder(facts: readonly Fact[], { request, setting }: Inventory): Fact[] {
  const names = new Set<string>();
  const visit = (name: string): void => {
    if (names.has(name)) return;
    names.add(name);
    for (const fact of facts.filter((one) => one.name === name)) {
      if (fact.kind === "dependency") visit(setting.specs.nameIn(fact.subject.spec));
      if (fact.kind === "onlyDependency") visit(fact.subject);
    }
    setting.catalog.providersOf(name).forEach(visit);
  };
  for (const { name = "" } of [...request.roots, ...facts]) visit(name);
  const order = [...names];
  const rank = ({ kind, name }: Fact): number =>
    kind === "request" ? -1 : order.indexOf(name) + (DEAD_ENDS.includes(kind) ? order.length : 0);
  return facts.toSorted((a, b) => rank(a) - rank(b));
}

function groupKey(fact: Fact, { setting }: Inventory): unknown {
  if (fact.kind === "dependency")
    return `${fact.name} needs ${setting.specs.nameIn(fact.subject.spec)}`;
  if (fact.kind === "conflict") return `${fact.name} conflicts`;
  return fact.kind === "request" ? fact : fact.kind;
}

function summarise(scene: Scene, facts: readonly Fact[]): Statement[] {
  const groups = new Map<unknown, Fact[]>();
  for (const fact of facts) {
    const key = groupKey(fact, scene.inventory);
    groups.set(key, [...(groups.get(key) ?? []), fact]);
  }
  const statements = [...groups.values()].flatMap((group) => {
    if (group.length <= LINES_PER_GROUP || WORDED_TOGETHER.includes(group[0].kind))
      return group.flatMap((fact) => describeFact(fact, scene));
    const [first, ...rest] = group;
    const others = [...new Set(rest.map(({ name }) => name))].filter((name) => name !== first.name);
    const text =
      others.length > 0
        ? `Likewise for ${listOf(others, "and", 8)}`
        : `${rest.length} more rules of this kind cover the other versions and variants of ${first.name}`;
    return [...describeFact(first, scene), { text, isDetail: true }];
  });
  return [...new Map(statements.map((statement) => [statement.text, statement])).values()];
}

export function formatStatements(statements: readonly Statement[]): string[] {
  const lines = statements.map(({ text, source, isDetail }) => {
    const sentence = /[.?!]$/.test(text) ? text : `${text}.`;
    return `  ${isDetail ? " " : "-"} ${sentence}${source ? ` (${formatLocation(source)})` : ""}`;
  });
  if (lines.length <= MOST_LINES) return lines;
  const half = MOST_LINES / 2;
  return [
    ...lines.slice(0, half),
    `    … and ${lines.length - MOST_LINES} more steps …`,
    ...lines.slice(-half),
  ];
}

/** The smallest set of facts that rules the request out, and its wording. */
export function explainConflict(
  inventory: Inventory,
  options: ExplainOptions,
  isNews: (fact: Fact) => boolean = () => true,
): { facts: Fact[]; statements: Statement[] } {
  const facts = inReadingOrder(conflictingFacts(inventory, options.onProgress), inventory);
  return {
    facts,
    statements: summarise(
      new Scene(inventory, facts, options.sourceOfRequest ?? (() => undefined)),
      facts.filter(isNews),
    ),
  };
}

export function refusal(inventory: Inventory, options: ExplainOptions): TspackError {
  const { roots } = inventory.request;
  const { facts, statements } = explainConflict(inventory, options);
  const asked = facts.flatMap(({ kind, subject }) => (kind === "request" ? String(subject) : []));
  const advice = [
    ...statements.flatMap((statement) => statement.advice ?? []).slice(0, 2),
    ...(asked.length > 0 ? [`drop or loosen ${listOf(asked, "or", 4)}`] : []),
    ...(roots.length > 1
      ? ["let the roots differ, with concretizer:unify set to when_possible or false"]
      : []),
  ];
  const [
    first = `another version or other variants of ${roots[0].name}, or else a change to one of these recipes`,
    ...others
  ] = [...new Set(advice)];
  const heading = `Cannot solve ${listOf(roots.map(String), "and", 3)}${roots.length > 1 ? " together" : ""}:`;
  return new TspackError("UNSATISFIABLE", [heading, ...formatStatements(statements)].join("\n"), {
    hint: [`Try: ${first}.`, ...others.map((one) => ` Or: ${one}.`)].join("\n"),
  });
}
