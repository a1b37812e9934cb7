import type { Spec } from "../../spec/spec.ts";
import { formatLocation, TspackError, type SourceLocation } from "../../system/errors.ts";
import type { Fact } from "../facts.ts";
import type { Inventory } from "../inputs/inventory.ts";
import { conflictingFacts } from "./conflicting-facts.ts";
import { describeFact } from "./describe-fact.ts";
import { helps, withoutPart, type Change } from "./remedies.ts";
import { suspectSettings } from "./settings.ts";
import { Scene, type Statement } from "./statement.ts";
import { listOf } from "./wording.ts";

/** More facts of one kind than this are summed up in one line. */
const LINES_PER_GROUP = 3;
const MOST_LINES = 24;
/** Each piece of advice costs a solve. */
const MOST_TRIALS = 4;
/** What closes the last way out reads best at the end. */
const DEAD_ENDS: readonly Fact["kind"][] = [
  "deprecated",
  "unbuildable",
  "noSource",
  "noChecksum",
  "oneProvider",
  "noOtherDependent",
  "compilerMustExist",
];

const WORDED_TOGETHER: readonly Fact["kind"][] = ["noOtherDependent", "compilerMustExist"];

export interface ExplainOptions {
  readonly sourceOfRequest?: (root: Spec) => SourceLocation | undefined;
  readonly onProgress?: () => void;
  /** Whether some of the roots are there only because they are locked. */
  readonly hasKeptRoots?: boolean;
}

/** The request first, then each package's facts after those of a package that leads to it. */
function inReadingOrder(facts: readonly Fact[], { request, inputs }: Inventory): Fact[] {
  const names = new Set<string>();
  const visit = (name: string): void => {
    if (names.has(name)) return;
    names.add(name);
    for (const fact of facts.filter((one) => one.name === name)) {
      if (fact.kind === "dependency") visit(inputs.specs.nameIn(fact.subject.spec));
      if (fact.kind === "onlyDependency") visit(fact.subject);
    }
    inputs.catalog.providersOf(name).forEach(visit);
  };
  for (const { name = "" } of [...request.roots, ...facts]) visit(name);
  const order = [...names];
  const rank = ({ kind, name }: Fact): number =>
    kind === "request" ? -1 : order.indexOf(name) + (DEAD_ENDS.includes(kind) ? order.length : 0);
  return facts.toSorted((a, b) => rank(a) - rank(b));
}

function groupKey(fact: Fact, { inputs }: Inventory): unknown {
  if (fact.kind === "dependency")
    return `${fact.name} needs ${inputs.specs.nameIn(fact.subject.spec)}`;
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
  return [
    ...new Map(
      statements.map((statement) => [statement.text || statement.advice, statement]),
    ).values(),
  ];
}

export function formatStatements(statements: readonly Statement[]): string[] {
  const lines = statements
    .filter(({ text }) => text !== "")
    .map(({ text, source, isDetail }) => {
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
): { scene: Scene; statements: Statement[] } {
  const facts = inReadingOrder(conflictingFacts(inventory, options.onProgress), inventory);
  const scene = new Scene(inventory, facts, options.sourceOfRequest ?? (() => undefined));
  return { scene, statements: summarise(scene, facts.filter(isNews)) };
}

/** What to try, without what has been found not to help. */
function adviceFor(
  { inventory, facts }: Scene,
  statements: readonly Statement[],
  { onProgress, hasKeptRoots }: ExplainOptions,
): string[] {
  const { roots } = inventory.request;
  const mayHelp = (change?: Change): boolean =>
    !change || helps(change, inventory, onProgress) !== false;
  const offered = [...new Map(statements.map((one) => [one.advice, one])).values()]
    .filter(({ advice }) => advice !== undefined)
    .slice(0, MOST_TRIALS);
  const asked = facts
    .filter((fact) => fact.kind === "request")
    .filter(({ root }) => !hasKeptRoots || root.hash === undefined)
    .slice(0, MOST_TRIALS);
  const dropping = (parts: typeof asked): string[] =>
    parts.length === 0
      ? []
      : [
          `drop or loosen ${listOf(
            parts.map(({ subject }) => String(subject)),
            "or",
          )}`,
        ];
  const advice = [
    ...offered.flatMap(({ advice = "", change }) => (mayHelp(change) ? advice : [])),
    ...dropping(asked.filter((fact) => mayHelp(withoutPart(fact)))),
    ...(hasKeptRoots && roots.length > 1
      ? ["solve the roots that are already concrete again too, with `tspack concretize --force`"]
      : []),
    // Each root has an answer alone, or it would have had a refusal of its own.
    ...(roots.length > 1
      ? ["let the roots differ, with concretizer:unify set to when_possible or false"]
      : []),
  ];
  if (advice.length > 0) return advice;
  const [step] = [...dropping(asked), ...offered.flatMap((one) => one.advice ?? [])];
  return [
    step
      ? `${step}. No single change is enough, so expect a second conflict`
      : `another version or other variants of ${roots[0].name}, or else a change to one of these recipes`,
  ];
}

export function refusal(inventory: Inventory, options: ExplainOptions): TspackError {
  const { roots } = inventory.request;
  const { scene, statements } = explainConflict(inventory, options);
  const settings = suspectSettings(scene).flatMap(({ change, ...statement }) =>
    change && helps(change, inventory, options.onProgress) ? statement : [],
  );
  const [first, ...others] = adviceFor(scene, [...settings, ...statements], options);
  const heading = `Cannot solve ${listOf(roots.map(String), "and", 3)}${roots.length > 1 ? " together" : ""}:`;
  const source = roots.length === 1 ? scene.sourceOfRequest(roots[0]) : undefined;
  return new TspackError(
    "UNSATISFIABLE",
    [heading, ...formatStatements([...statements, ...settings])].join("\n"),
    {
      hint: [`Try: ${first}.`, ...others.map((one) => ` Or: ${one}.`)].join("\n"),
      source: source?.line === undefined ? undefined : source,
    },
  );
}
