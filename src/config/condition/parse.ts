/* The part of Python's expression syntax that `when:` conditions use. */

export type Expression =
  | { readonly kind: "literal"; readonly value: string | number | boolean | null }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "not"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "choice";
      readonly test: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | { readonly kind: "attribute"; readonly target: Expression; readonly name: string }
  | { readonly kind: "index"; readonly target: Expression; readonly index: Expression }
  | {
      readonly kind: "call";
      readonly target: Expression;
      readonly operands: readonly Expression[];
    };

/** Its message completes "Cannot evaluate the condition: ...". */
export class ConditionError extends Error {}

export const CONDITION_LIMITS = {
  length: 10_000,
  tokens: 500,
  textLength: 1_000_000,
  matchSeconds: 2,
};

const TOKEN = /r?"(?:\\.|[^"\\])*"|r?'(?:\\.|[^'\\])*'|\d+(?:\.\d+)?|[A-Za-z_]\w*|[=!<>]=|\S/gs;
const CONSTANTS = new Map([
  ["True", true],
  ["true", true],
  ["False", false],
  ["false", false],
  ["None", null],
]);
const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  "\\": "\\",
  "'": "'",
  '"': '"',
};

function stringValue(token: string): string {
  if (token.startsWith("r")) return token.slice(2, -1);
  return token.slice(1, -1).replace(/\\(.)/gs, (whole, letter: string) => ESCAPES[letter] ?? whole);
}

export function parseCondition(text: string): Expression {
  const limits = CONDITION_LIMITS;
  if (text.length > limits.length)
    throw new ConditionError(`it is longer than ${limits.length} characters`);
  const tokens: string[] = text.match(TOKEN) ?? [];
  if (tokens.length > limits.tokens)
    throw new ConditionError(`it is too long, with more than ${limits.tokens} words and marks`);
  let position = 0;

  function unexpected(): never {
    throw new ConditionError(
      position < tokens.length ? `${tokens[position]} is not expected there` : "it ends too soon",
    );
  }

  function accept(words: string): boolean {
    const parts = words.split(" ");
    if (!parts.every((part, at) => tokens[position + at] === part)) return false;
    position += parts.length;
    return true;
  }

  function sequence(closing: string): Expression[] {
    const items: Expression[] = [];
    while (!accept(closing)) {
      items.push(expression());
      if (!accept(",") && tokens[position] !== closing) unexpected();
    }
    return items;
  }

  function atom(): Expression {
    if (accept("[")) return { kind: "list", items: sequence("]") };
    if (accept("{")) return { kind: "list", items: sequence("}") };
    if (accept("(")) {
      const items = sequence(")");
      return items.length === 1 && tokens[position - 2] !== ","
        ? items[0]
        : { kind: "list", items };
    }
    const isNegative = accept("-");
    const token = tokens[position] ?? "";
    if (!(isNegative ? /^\d/ : /^(\w|["'].)/s).test(token)) unexpected();
    position++;
    if (/^r?["']/.test(token)) return { kind: "literal", value: stringValue(token) };
    if (/^\d/.test(token)) return { kind: "literal", value: isNegative ? -token : +token };
    const constant = CONSTANTS.get(token);
    return constant === undefined
      ? { kind: "name", name: token }
      : { kind: "literal", value: constant };
  }

  function postfix(): Expression {
    for (let target = atom(); ;) {
      if (accept(".")) {
        target = { kind: "attribute", target, name: tokens[position++] ?? unexpected() };
      } else if (accept("(")) {
        target = { kind: "call", target, operands: sequence(")") };
      } else if (accept("[")) {
        target = { kind: "index", target, index: expression() };
        if (!accept("]")) unexpected();
      } else {
        return target;
      }
    }
  }

  function chain(operator: string, operand: () => Expression): Expression {
    let left = operand();
    while (accept(operator)) left = { kind: "binary", operator, left, right: operand() };
    return left;
  }

  /** `a < b < c` means `a < b and b < c`. */
  function comparison(): Expression {
    const operators = ["==", "!=", "<=", ">=", "<", ">", "in", "not in", "is not", "is"];
    let left = chain("+", postfix);
    let result: Expression | undefined;
    for (let operator; (operator = operators.find(accept));) {
      const right = chain("+", postfix);
      const link: Expression = { kind: "binary", operator, left, right };
      result = result ? { kind: "binary", operator: "and", left: result, right: link } : link;
      left = right;
    }
    return result ?? left;
  }

  function negation(): Expression {
    return accept("not") ? { kind: "not", operand: negation() } : comparison();
  }

  function expression(): Expression {
    const then = chain("or", () => chain("and", negation));
    if (!accept("if")) return then;
    const test = expression();
    return accept("else") ? { kind: "choice", test, then, otherwise: expression() } : unexpected();
  }

  const result = expression();
  return position === tokens.length ? result : unexpected();
}
