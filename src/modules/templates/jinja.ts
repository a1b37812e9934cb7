/*
 * Nunjucks has Jinja's syntax but JavaScript's meaning: an empty list is true, a tuple is its last
 * item. A site's template is wrapped in a tag whose parser rewrites such expressions into filters.
 */
import type { Environment, Extension } from "nunjucks";
import {
  callMethod,
  interpolate,
  isIn,
  isTrue,
  item,
  itemsOf,
  printed,
  slice,
  STRING_METHODS,
} from "./python-values.ts";

/** The library has no types for its syntax tree. */
interface Node {
  readonly typename: string;
  readonly fields: readonly string[];
  readonly lineno: number;
  readonly colno: number;
  children: Node[];
  [field: string]: unknown;
}
type Nodes = Record<string, new (line: number, column: number, ...fields: unknown[]) => Node>;

interface Parser {
  nextToken(): { value: string };
  advanceAfterBlockEnd(name?: string): void;
  parseUntilBlocks(name: string): Node;
}

const HELPERS = { callMethod, interpolate, isIn, isTrue, item, itemsOf, printed, slice };
const TAG = "jinja";
const COMMENT =
  /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|\{\{.*?\}\}|\{%.*?%\}|\{#(-?).*?(-?)#\}/gs;

const isNode = (value: unknown): value is Node =>
  typeof value === "object" && value !== null && "typename" in value;

function rewriteNode(node: Node, nodes: Nodes): Node {
  const make = (type: string, ...fields: unknown[]): Node =>
    new nodes[type](node.lineno, node.colno, ...fields);
  const call = (helper: keyof typeof HELPERS, ...values: unknown[]): Node =>
    make("Filter", make("Symbol", `${TAG}_${helper}`), make("NodeList", values));
  const child = (field: string): Node => node[field] as Node;
  switch (node.typename) {
    case "If":
    case "InlineIf":
      return Object.assign(node, { cond: call("isTrue", node.cond) });
    case "Not":
      return Object.assign(node, { target: call("isTrue", node.target) });
    case "And":
      return make("InlineIf", call("isTrue", node.left), node.right, node.left);
    case "Or":
      return make("InlineIf", call("isTrue", node.left), node.left, node.right);
    case "In":
      return call("isIn", node.left, node.right);
    case "Mod":
      return call("interpolate", node.left, node.right);
    case "Group":
      return node.children.length === 1 ? node : make("Array", node.children);
    case "Output":
      node.children = node.children.map((x) =>
        x.typename === "TemplateData" ? x : call("printed", x),
      );
      return node;
    case "For": {
      // `for x in xs if test` is parsed as a loop over the expression `xs if test`.
      const { typename, cond, body, else_: otherwise } = child("arr");
      if (typename === "InlineIf" && !otherwise) {
        Object.assign(node, { arr: body, body: make("If", cond, node.body, null) });
      }
      return Object.assign(node, { arr: call("itemsOf", node.arr) });
    }
    case "LookupVal": {
      const key = child("val");
      if (key.typename === "Slice") return call("slice", node.target, key.start, key.stop);
      return key.typename === "Neg" ? call("item", node.target, key) : node;
    }
    case "FunCall": {
      const { typename, target, val } = child("name");
      const method = typename === "LookupVal" ? String((val as Node).value) : "";
      if (!Object.hasOwn(STRING_METHODS, method)) return node;
      return call("callMethod", target, val, ...child("args").children);
    }
    default:
      return node;
  }
}

function rewriteTree(node: Node, nodes: Nodes): Node {
  // The parser does not list the body of a `set` block among its fields.
  for (const field of new Set([...node.fields, "body"])) {
    const value = node[field];
    if (isNode(value)) node[field] = rewriteTree(value, nodes);
    else if (Array.isArray(value)) node[field] = value.map((x: Node) => rewriteTree(x, nodes));
  }
  return rewriteNode(node, nodes);
}

/** The source to give nunjucks for a Jinja template. Its lines keep their numbers. */
export function fromJinja(source: string): string {
  // Jinja takes away the line that a comment stands on, as it does a tag's.
  const text = source.replace(COMMENT, (whole, before?: string, after?: string) =>
    before === undefined
      ? whole
      : `{%${before} if false %}${whole.replace(/[^\n]/g, "")}{% endif ${after}%}`,
  );
  return `{% ${TAG} %}${text}{% end${TAG} %}`;
}

export function addJinja(environment: Environment): void {
  const extension: Extension = {
    tags: [TAG],
    parse(parser: Parser, nodes: Nodes) {
      parser.advanceAfterBlockEnd(parser.nextToken().value);
      const body = parser.parseUntilBlocks(`end${TAG}`);
      parser.advanceAfterBlockEnd();
      return rewriteTree(body, nodes);
    },
  };
  environment.addExtension(TAG, extension);
  for (const [name, helper] of Object.entries(HELPERS)) {
    environment.addFilter(`${TAG}_${name}`, helper);
  }
}
