/* A network as other tools read it. Names come from the binary, so each language gets them quoted. */
import { escapeMarkup } from "../../system/escape-markup.ts";
import type { Network, Vertex } from "./network.ts";

const hex = (character: string, digits: number): string =>
  character.charCodeAt(0).toString(16).padStart(digits, "0");

/** Keeps a name on one line, and from steering a terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${hex(character, 2)}`);

function text({ edges }: Network): string[] {
  const word = ({ kind, name, label }: Vertex): string => printable(kind === "ELF" ? name : label);
  return edges.map(({ from, relation, to }) => `${word(from)} ${relation} ${word(to)}`);
}

function dot({ vertices, edges }: Network): string[] {
  const quoted = (value: string): string => `"${printable(value).replace(/["\\]/g, "\\$&")}"`;
  return [
    "digraph elf {",
    "  rankdir=LR;",
    ...vertices.map(({ id, kind, name, label, isMissing }) => {
      const look = `shape=${kind === "ELF" ? "box" : "ellipse"}${isMissing ? ", color=red" : ""}`;
      return `  ${id} [label=${quoted(label)}, tooltip=${quoted(name)}, ${look}];`;
    }),
    ...edges.map(
      ({ from, relation, to, isWeak }) =>
        `  ${from.id} -> ${to.id} [label="${relation}"${isWeak ? ", style=dashed" : ""}];`,
    ),
    "}",
  ];
}

function cypher({ vertices, edges }: Network): string[] {
  const quoted = (value: string): string => `'${printable(value).replace(/['\\]/g, "\\$&")}'`;
  const patterns = [
    ...vertices.map(({ id, kind, name, label, type, isMissing }) => {
      const more = `${type && `, type: ${quoted(type)}`}${isMissing ? ", missing: true" : ""}`;
      return `(${id}:${kind} {name: ${quoted(name)}, label: ${quoted(label)}${more}})`;
    }),
    ...edges.map(
      ({ from, relation, to, isWeak }) =>
        `(${from.id})-[:${relation}${isWeak ? " {weak: true}" : ""}]->(${to.id})`,
    ),
  ];
  return patterns.length === 0 ? [] : [`CREATE ${patterns.join(",\n")};`];
}

function gexf({ vertices, edges }: Network): string[] {
  const declared = (owner: string, types: Record<string, string>): string[] => [
    `    <attributes class="${owner}">`,
    ...Object.entries(types).map(
      ([id, type]) => `      <attribute id="${id}" title="${id}" type="${type}"/>`,
    ),
    "    </attributes>",
  ];
  const valued = (values: Record<string, string | boolean>): string =>
    `<attvalues>${Object.entries(values)
      .map(([id, value]) => `<attvalue for="${id}" value="${escapeMarkup(String(value))}"/>`)
      .join("")}</attvalues>`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">',
    '  <graph mode="static" defaultedgetype="directed">',
    ...declared("node", { kind: "string", name: "string", type: "string", missing: "boolean" }),
    ...declared("edge", { weak: "boolean" }),
    "    <nodes>",
    ...vertices.map(
      ({ id, kind, name, label, type, isMissing: missing }) =>
        `      <node id="${id}" label="${escapeMarkup(label)}">${valued({ kind, name, type, missing })}</node>`,
    ),
    "    </nodes>",
    "    <edges>",
    ...edges.map(
      ({ from, relation, to, isWeak: weak }, index) =>
        `      <edge id="e${index}" source="${from.id}" target="${to.id}" label="${relation}">${valued({ weak })}</edge>`,
    ),
    "    </edges>",
    "  </graph>",
    "</gexf>",
  ];
}

/** Each gives the lines of its format. */
export const NETWORK_FORMATS = { text, dot, cypher, gexf };
