/*
 * A definition is plain data, which does not know where it was written. To index a recipe, each
 * object and list literal in its code is wrapped in a call that notes its lines.
 */
import { parse, type ArrayExpression, type Node, type ObjectExpression } from "acorn";
import { simple } from "acorn-walk";
import type { Locate } from "../../recipe/checks.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { CompiledRecipe } from "./compile.ts";
import { originIn } from "./source-locations.ts";

const NOTE = "__tspackLiteral";

interface Literal {
  readonly source: SourceLocation | undefined;
  /** By key for an object. By value for a list, where a spread shifts the positions. */
  readonly members: ReadonlyMap<unknown, SourceLocation | undefined>;
}

export interface LocatedCode {
  readonly code: string;
  /** The variables that `code` needs. */
  readonly scope: Record<string, unknown>;
  /** Knows the literals that have been evaluated. */
  readonly locate: Locate;
}

function namedMembers(node: ObjectExpression | ArrayExpression): [unknown, Node][] {
  const members =
    node.type === "ArrayExpression"
      ? node.elements.filter((element) => element?.type === "Literal")
      : node.properties.flatMap((each) =>
          each.type === "Property" && !each.computed ? each.key : [],
        );
  return members.map((each) => [
    each.type === "Identifier" ? each.name : each.type === "Literal" && each.value,
    each,
  ]);
}

export function locateLiterals(compiled: CompiledRecipe): LocatedCode {
  const origin = originIn(compiled);
  const sourceOf = ({ loc }: Node): SourceLocation | undefined =>
    loc ? origin(loc.start.line, loc.start.column) : undefined;
  const literals: Literal[] = [];
  const insertions: [offset: number, text: string][] = [];
  const wrap = (node: ObjectExpression | ArrayExpression): void => {
    const members = new Map(namedMembers(node).map(([key, member]) => [key, sourceOf(member)]));
    insertions.push([node.start, ` ${NOTE}(${literals.length}, `], [node.end, ")"]);
    literals.push({ source: sourceOf(node), members });
  };
  const program = parse(compiled.code, { ecmaVersion: "latest", locations: true });
  simple(program, { ObjectExpression: wrap, ArrayExpression: wrap });

  let code = compiled.code;
  for (const [offset, text] of insertions.sort(([a], [b]) => b - a)) {
    code = code.slice(0, offset) + text + code.slice(offset);
  }
  const noted = new WeakMap<object, Literal>();
  const note = (index: number, value: object): object => {
    noted.set(value, literals[index]);
    return value;
  };
  const locate: Locate = (container, key) => {
    const literal = noted.get(container);
    if (key === undefined) return literal?.source;
    return literal?.members.get(Array.isArray(container) ? container[Number(key)] : key);
  };
  return { code, scope: { [NOTE]: note }, locate };
}
