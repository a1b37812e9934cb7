/* Turns lists with `$references` and matrices into the specs that they stand for. */
import { evaluateCondition } from "../config/condition/evaluate.ts";
import type { Config } from "../config/config.ts";
import type { ConfigInputs } from "../config/config-inputs.ts";
import { readToolchains } from "../config/toolchains.ts";
import { entriesOf, itemsOf, nodeAt, textOf, type YamlNode } from "../config/yaml/tree.ts";
import { parseSpec, parseSpecs } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { expandToolchains } from "../spec/toolchain.ts";
import { citing, formatLocation, TspackError, type SourceLocation } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";

const MOST_COMBINATIONS = 200_000;
const MOST_SPECS = 1_000_000;
const DEEPEST_REFERENCE = 100;

export interface ListedSpec {
  readonly spec: Spec;
  readonly source: SourceLocation;
  /** What brought it into the list, unless it is written there: "a matrix" or "$NAME". */
  readonly through?: string;
}

export const sourceOfNode = ({ file = "spack.yaml", line }: YamlNode): SourceLocation => ({
  file,
  line,
});

export function manifestError(node: YamlNode, message: string, hint: string): TspackError {
  return new TspackError("INVALID_MANIFEST", message, { source: sourceOfNode(node), hint });
}

/** Whether an item of `definitions` counts on this machine. */
export function definitionApplies(definition: YamlNode, inputs: ConfigInputs): boolean {
  const condition = nodeAt(definition, ["when"]);
  const text = textOf(condition);
  return !condition || !text || evaluateCondition(text, inputs, sourceOfNode(condition));
}

export class SpecLists {
  readonly #config: Config;
  readonly #definitions = new Map<string, YamlNode[]>();
  readonly #expanded = new Map<string, readonly ListedSpec[]>();
  readonly #open: string[] = [];
  readonly #isLenient: boolean;
  /** How many specs references and matrices have made, which bounds the memory they take. */
  #made = 0;

  /** When `isLenient`, a reference to a list that nothing defines only gets a warning. */
  constructor(config: Config, isLenient = false) {
    this.#config = config;
    this.#isLenient = isLenient;
    for (const definition of itemsOf(config.node("definitions"))) {
      const lists = entriesOf(definition).filter(({ key }) => key !== "when");
      if (lists.length > 1) {
        const message = `One definition names several lists: ${lists.map(({ key }) => key).join(", ")}.`;
        throw manifestError(definition, message, "Start each with a dash of its own.");
      }
      for (const { key, value } of lists) {
        const items = definitionApplies(definition, config.inputs) ? itemsOf(value) : [];
        this.#definitions.set(key, [...(this.#definitions.get(key) ?? []), ...items]);
      }
    }
  }

  /** The specs of a definition. `reference` is the item that asks for it. */
  named(name: string, reference?: YamlNode): readonly ListedSpec[] {
    let specs = this.#expanded.get(name);
    if (specs) return specs;
    const items = this.#definitions.get(name);
    const source = reference && sourceOfNode(reference);
    if (!items) {
      const hint = didYouMean(name, [...this.#definitions.keys()]) ?? "Add it under `definitions`.";
      const message = `There is no list "${name}".`;
      if (!this.#isLenient || !source)
        throw new TspackError("UNKNOWN_LIST", message, { source, hint });
      this.#warn(source, `${message} ${hint}`);
      return [];
    }
    if (this.#open.includes(name)) {
      const message = `The list "${name}" contains itself: ${[...this.#open, name].join(" -> ")}.`;
      throw new TspackError("INVALID_MANIFEST", message, { source, hint: "Remove one reference." });
    }
    if (this.#open.length >= DEEPEST_REFERENCE) {
      const message = `Lists refer to each other more than ${DEEPEST_REFERENCE} deep.`;
      throw new TspackError("INVALID_MANIFEST", message, { source, hint: "Join some of them." });
    }
    this.#open.push(name);
    specs = this.#expand(items);
    this.#open.pop();
    this.#expanded.set(name, specs);
    return specs;
  }

  /** Toolchains are filled in last, since one may be conditional on what a matrix adds. */
  roots(items: readonly YamlNode[]): ListedSpec[] {
    const toolchains = readToolchains(this.#config);
    return this.#expand(items).map((listed) => ({
      ...listed,
      spec: citing(listed.source, () => expandToolchains(listed.spec, toolchains)),
    }));
  }

  #warn(source: SourceLocation, message: string): void {
    this.#config.inputs.warn(`${formatLocation(source)}: ${message}`);
  }

  #spend(item: YamlNode, count: number): void {
    this.#made += count;
    if (this.#made <= MOST_SPECS) return;
    throw manifestError(
      item,
      `The lists and matrices expand to more than ${MOST_SPECS} specs in all.`,
      "Look for a list that is referred to many times, or split the environment.",
    );
  }

  #expand(items: readonly YamlNode[]): ListedSpec[] {
    return items.flatMap((item) => {
      const text = textOf(item)?.trim();
      if (text === undefined) return this.#matrix(item);
      if (text.startsWith("$")) return this.#reference(text, item);
      const source = sourceOfNode(item);
      const specs = citing(source, () => parseSpecs(text));
      if (specs.length > 1)
        this.#warn(
          source,
          `"${text}" is read as ${specs.length} specs. Spack wants an item for each.`,
        );
      return specs.map((spec) => ({ spec, source }));
    });
  }

  #reference(text: string, item: YamlNode): ListedSpec[] {
    const [, sigil, name] = /^\$(\^|%{0,2})(.*)$/s.exec(text) ?? [];
    const named = this.named(name, item);
    this.#spend(item, named.length);
    return named.map(({ spec, source, through = `$${name}` }) => ({
      spec: sigil ? citing(source, () => parseSpec(sigil + spec.toQualifiedString())) : spec,
      source,
      through,
    }));
  }

  #matrix(item: YamlNode): ListedSpec[] {
    const rows = itemsOf(nodeAt(item, ["matrix"])).map((row) => this.#expand(itemsOf(row)));
    const excluded = this.#expand(itemsOf(nodeAt(item, ["exclude"])));
    if (rows.some((row) => row.length === 0)) return [];
    const combinations = rows.reduce((count, row) => count * row.length, 1);
    if (combinations > MOST_COMBINATIONS) {
      const message = `This matrix has more than ${MOST_COMBINATIONS} combinations.`;
      throw manifestError(item, message, "Is one of its rows meant to be a list of its own?");
    }
    this.#spend(item, combinations);
    const [first = [], ...others] = rows;
    const crossed = others.reduce(
      (all, row) =>
        all.flatMap(({ spec, source }) =>
          row.map((next) => ({
            source,
            spec: citing(next.source, () => spec.constrain(next.spec)),
          })),
        ),
      first,
    );
    return crossed
      .filter(({ spec }) => !excluded.some((exclusion) => spec.satisfies(exclusion.spec)))
      .map((listed) => ({ ...listed, through: "a matrix" }));
  }
}
