import { TspackError } from "../system/errors.ts";
import { compilerPackageName } from "./compiler-names.ts";
import {
  canonicalTypes,
  DEPENDENCY_TYPES,
  isDependencyType,
  type DependencyType,
} from "./dependency-type.ts";
import { SPEC_LIMITS } from "./limits.ts";
import { addEdge } from "./merge-specs.ts";
import { readNodeOptions, type NodeDraft } from "./parse-node.ts";
import { Scanner } from "./scanner.ts";
import { sortedUnique } from "./sorting.ts";
import type { Spec, SpecEdge } from "./spec.ts";

export interface ParseOptions {
  /** Gives the spec that a path such as `./hdf5.json` stands for. Without it, a path is an error. */
  readonly readSpecFile?: (path: string) => Spec;
}

const PACKAGE_NAME = /(?![\w.-]*:?=)\w[\w-]*(?:\.\w[\w-]*)*/y;

const PROVIDER_NAME = /\w[\w-]*(?:\.\w[\w-]*)*/y;

const VIRTUALS = /\w[\w-]*(?:,\w[\w-]*)*=(?=\w)/y;

const VIRTUAL_LIST = /^\w[\w-]*(?:,\w[\w-]*)*$/;

const ATTRIBUTE = /\w[\w.-]*:?=/y;

const NONE: readonly never[] = [];

interface EdgeAttributes {
  types: readonly DependencyType[];
  virtuals: readonly string[];
  when?: Spec;
}

/** It is handed the class `Spec`, since that parses the text which its own methods are given. */
export class SpecParser extends Scanner {
  constructor(
    text: string,
    private readonly SpecClass: typeof Spec,
    private readonly options?: ParseOptions,
    private readonly nesting = 0,
  ) {
    super(text);
    if (text.length > SPEC_LIMITS.length) {
      this.fail(SPEC_LIMITS.length, `the text is longer than ${SPEC_LIMITS.length} characters`);
    }
  }

  /** Reads the whole text as one spec. */
  readOnlySpec(): Spec {
    const spec = this.readSpec();
    if (this.peek() === "") return spec;
    const start = this.position;
    this.readSpec();
    this.fail(
      start,
      "expected one spec, but another starts here",
      "A dependency needs '^' or '%'.",
    );
  }

  readSpec(): Spec {
    const first = this.peek();
    const start = this.position;
    const root = this.readNode();
    const next = this.peek();
    if (next === "^" || next === "%") root.edges = this.readEdges();
    else if (this.position === start && first !== "") this.failAtStrayCharacter();
    return new this.SpecClass(root);
  }

  private failAtStrayCharacter(): never {
    const character = String.fromCodePoint(this.text.codePointAt(this.position) ?? 0);
    const hint =
      character === "=" ? "Put no space around '='." : "Quote a value that has such characters.";
    this.fail(this.position, `unexpected ${JSON.stringify(character)}`, hint);
  }

  private readNode(name?: string): NodeDraft {
    if (name === undefined) {
      const start = this.position;
      const path = this.takeFile();
      if (path !== undefined) return this.readFile(start, path);
      if (!this.accept("*")) name = this.take(PACKAGE_NAME);
    }
    const node: NodeDraft = { name };
    const dot = name === undefined ? -1 : name.lastIndexOf(".");
    if (name !== undefined && dot >= 0) {
      node.namespace = name.slice(0, dot);
      node.name = name.slice(dot + 1);
    }
    readNodeOptions(this, node);
    return node;
  }

  private readFile(start: number, path: string): NodeDraft {
    const spec = this.options?.readSpecFile?.(path);
    if (!spec) this.fail(start, "a spec file cannot be used here", "Write out the spec instead.");
    return { name: spec.name, hash: spec.hash };
  }

  /** Reads all edges up to the end of the spec, and returns those of the root. */
  private readEdges(): SpecEdge[] {
    const edges: SpecEdge[] = [];
    let count = 0;
    const readEdge = (into: SpecEdge[]): void => {
      const start = this.position;
      const limit = SPEC_LIMITS.edges;
      if (++count > limit) this.fail(start, `a spec can name at most ${limit} dependencies`);
      let edge = this.readEdge();
      if (!edge.direct && this.peek() === "%") {
        const own: SpecEdge[] = [];
        while (this.peek() === "%") readEdge(own);
        edge = { ...edge, spec: edge.spec.with({ edges: own }) };
      }
      const contradiction = into.length === 0 ? void into.push(edge) : addEdge(into, edge, false);
      if (contradiction) this.fail(start, `${contradiction}`, "Name each dependency once.");
    };
    while (this.peek() === "^" || this.peek() === "%") readEdge(edges);
    return edges;
  }

  private readEdge(): SpecEdge {
    const start = this.position;
    const direct = this.text[this.position++] === "%";
    const propagate = direct && this.accept("%");
    const attributes: EdgeAttributes = { types: NONE, virtuals: NONE };
    if (this.accept("[")) this.readAttributes(start, attributes);
    this.peek();
    const nodeStart = this.position;
    const assigned = this.take(VIRTUALS)?.slice(0, -1).split(",");
    const node = this.readNode(assigned && this.take(PROVIDER_NAME));
    if (this.position === nodeStart) {
      this.fail(start, `'${this.text[start]}' must be followed by a package`);
    }
    if (direct && node.name) node.name = compilerPackageName(node.name);
    const { types, when } = attributes;
    const virtuals = sortedUnique(assigned?.concat(attributes.virtuals) ?? attributes.virtuals);
    return { spec: new this.SpecClass(node), direct, propagate, types, virtuals, when };
  }

  private readAttributes(opening: number, attributes: EdgeAttributes): void {
    const hint = "The attributes of an edge are deptypes=, virtuals= and when=.";
    while (this.peek() !== "]") {
      const start = this.position;
      if (this.peek() === "") this.fail(opening, "this '[' is never closed");
      const key = this.take(ATTRIBUTE)?.replace(/:?=/, "");
      if (key === undefined) this.fail(start, "expected an attribute or ']'", hint);
      const value = this.takeValue(key).trim();
      if (key === "when") attributes.when = this.parseCondition(start, value);
      else if (key === "deptypes") attributes.types = this.parseTypes(start, value);
      else if (key !== "virtuals") this.fail(start, `${key} is not an edge attribute`, hint);
      else if (VIRTUAL_LIST.test(value)) attributes.virtuals = value.split(",");
      else this.fail(start, "virtuals takes package names, separated by commas");
    }
    this.position++;
  }

  private parseTypes(start: number, value: string): readonly DependencyType[] {
    const types = value.split(",");
    if (types.every(isDependencyType)) return canonicalTypes(types);
    this.fail(start, "unknown dependency type", `The types are ${DEPENDENCY_TYPES.join(", ")}.`);
  }

  private parseCondition(start: number, text: string): Spec | undefined {
    const limit = SPEC_LIMITS.nesting;
    if (this.nesting === limit) this.fail(start, `conditions can be nested at most ${limit} deep`);
    try {
      const condition = new SpecParser(
        text,
        this.SpecClass,
        undefined,
        this.nesting + 1,
      ).readOnlySpec();
      return condition.toString() === "" ? undefined : condition;
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      this.fail(start, error.message.replace(/^.*?: |\n.*/g, ""), error.hint);
    }
  }
}
