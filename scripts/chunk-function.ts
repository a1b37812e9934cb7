import { parse, type Identifier, type ImportDeclaration, type Literal, type Node } from "acorn";
import { simple } from "acorn-walk";

const nameOf = (node: Identifier | Literal): string =>
  JSON.stringify(node.type === "Identifier" ? node.name : node.value);

function bindings({ specifiers }: ImportDeclaration, loaded: string): string {
  if (specifiers.length === 0) return `${loaded};`;
  const named = specifiers.flatMap((one) =>
    one.type === "ImportSpecifier" ? `${nameOf(one.imported)}:${one.local.name}` : [],
  );
  // A library's default export is its CommonJS module.
  const whole = specifiers.filter(({ type }) => type !== "ImportSpecifier");
  const targets = [
    ...(named.length > 0 ? [`{${named.join()}}`] : []),
    ...whole.map((one) => one.local.name),
  ];
  return `var ${targets.map((target) => `${target}=${loaded}`).join()};`;
}

/**
 * Turns an ES module from the bundler into the body of a function that `cli/launch.ts` can call:
 * V8 caches the code of plain scripts alone. `keyOf` gives what the launcher knows a module by.
 *
 * Imports become variables rather than getters, which would slow hot code. That is sound since
 * chunks import each other in no cycle, and no export is assigned again.
 */
export function chunkFunction(
  code: string,
  keyOf: (path: string) => string | number,
): { body: string; imports: number[] } {
  const edits: [Node, string][] = [];
  const imports: number[] = [];
  const key = (source: Node): string => JSON.stringify(keyOf((source as Literal).value as string));
  simple(parse(code, { ecmaVersion: "latest", sourceType: "module" }), {
    ImportDeclaration(node) {
      const imported = keyOf(node.source.value as string);
      if (typeof imported === "number") imports.push(imported);
      edits.push([node, bindings(node, `__load(${key(node.source)})`)]);
    },
    ImportExpression: (node) => edits.push([node, `__import(${key(node.source)})`]),
    ExportNamedDeclaration(node) {
      const fields = node.specifiers.map(
        ({ exported, local }) => `${nameOf(exported)}:${(local as Identifier).name}`,
      );
      edits.push([node, `module.exports={${fields.join()}};`]);
    },
  });
  let [body, position] = ['"use strict";', 0];
  for (const [{ start, end }, text] of edits.sort(([a], [b]) => a.start - b.start)) {
    body += code.slice(position, start) + text;
    position = end;
  }
  return { body: body + code.slice(position), imports };
}
