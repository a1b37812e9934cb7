import { messageOf, TspackError, type SourceLocation } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { ConfigInputs } from "../config-inputs.ts";
import { ConditionError, parseCondition, type Expression } from "./parse.ts";
import { asText, isBuiltin, isList, isTrue, NAMES, textMethods, type Value } from "./values.ts";

const LONGEST_QUOTE = 300;

const excerpt = (text: string): string =>
  text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;

function equal(a: Value, b: Value): boolean {
  if (isList(a) && isList(b)) return a.length === b.length && a.every((x, at) => equal(x, b[at]));
  return (isBuiltin(a) ? a.text : a) === (isBuiltin(b) ? b.text : b);
}

function contains(whole: Value, part: Value): boolean {
  if (isList(whole)) return whole.some((item) => equal(item, part));
  if (isBuiltin(whole) && whole.lookup) return whole.lookup(asText(part)) !== undefined;
  return asText(whole).includes(asText(part));
}

function operate(operator: string, left: Value, right: Value): Value {
  if (operator === "==" || operator === "is") return equal(left, right);
  if (operator === "!=" || operator === "is not") return !equal(left, right);
  if (operator.endsWith("in")) return contains(right, left) === (operator === "in");
  const areNumbers = typeof left === "number" && typeof right === "number";
  if (operator === "+") return areNumbers ? left + right : asText(left) + asText(right);
  const [a, b] = areNumbers ? [left, right] : [asText(left), asText(right)];
  return a === b ? operator.endsWith("=") : a < b === operator.startsWith("<");
}

function member<Member>(
  table: Readonly<Record<string, Member>>,
  name: string,
  kind: string,
): Member {
  if (Object.hasOwn(table, name)) return table[name];
  const suggestion = didYouMean(name, Object.keys(table));
  throw new ConditionError(`there is no ${kind} "${name}"${suggestion ? ` (${suggestion})` : ""}`);
}

function itemAt(target: Value, index: Value): Value {
  const item = isBuiltin(target)
    ? target.lookup?.(asText(index))
    : (isList(target) ? target : asText(target)).at(Number(index));
  if (item !== undefined) return item;
  throw new ConditionError(
    `there is no item ${JSON.stringify(index)} (env.get allows for an unset variable)`,
  );
}

function evaluate(expression: Expression, inputs: ConfigInputs): Value {
  const inner = (operand: Expression): Value => evaluate(operand, inputs);
  switch (expression.kind) {
    case "literal":
      return expression.value;
    case "name":
      return member(NAMES, expression.name, "name")(inputs);
    case "list":
      return expression.items.map(inner);
    case "not":
      return !isTrue(inner(expression.operand));
    case "choice":
      return inner(isTrue(inner(expression.test)) ? expression.then : expression.otherwise);
    case "index":
      return itemAt(inner(expression.target), inner(expression.index));
    case "attribute": {
      const target = inner(expression.target);
      return member(
        isBuiltin(target) ? target.attributes : textMethods(asText(target)),
        expression.name,
        "attribute",
      );
    }
    case "call": {
      const target = inner(expression.target);
      if (typeof target !== "function") throw new ConditionError("it calls what is not a function");
      return target(...expression.operands.map(inner));
    }
    case "binary": {
      const { operator, right } = expression;
      const left = inner(expression.left);
      if (operator !== "and" && operator !== "or") return operate(operator, left, inner(right));
      return isTrue(left) === (operator === "or") ? left : inner(right);
    }
  }
}

/** Decides a `when:` of an include or a definition. It looks like Python, but runs no code. */
export function evaluateCondition(
  text: string,
  inputs: ConfigInputs,
  source?: SourceLocation,
): boolean {
  try {
    return isTrue(evaluate(parseCondition(text), inputs));
  } catch (cause) {
    // A SyntaxError is a bad regular expression, and a TspackError a bad spec.
    if (![ConditionError, SyntaxError, TspackError].some((kind) => cause instanceof kind))
      throw cause;
    throw new TspackError(
      "INVALID_CONDITION",
      `Cannot evaluate the condition \`${excerpt(text)}\`: ${excerpt(messageOf(cause))}.`,
      {
        source,
        cause,
        hint: `A condition may compare and combine ${Object.keys(NAMES).slice(0, 9).join(", ")} and quoted text.`,
      },
    );
  }
}
