import { lastPackageIn } from "../../../operations/query/names-variant.ts";
import { queryInstalled } from "../../../operations/query/select-installed.ts";
import type { RecipeMetadata, VariantDeclaration } from "../../../recipe/metadata.ts";
import { newestFirst } from "../../../recipe/version-order.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { FLAG_NAMES } from "../../../spec/flags.ts";
import { Spec } from "../../../spec/spec.ts";
import type { CommandContext } from "../command.ts";
import { plain, withPrefix, type Candidate } from "./candidate.ts";
import { packageNames, storedRecipes } from "./recipes.ts";

/** What can be said of one package: by its recipe, or by its installations. */
interface Choices {
  readonly versions: readonly string[];
  readonly variants: readonly Pick<VariantDeclaration, "name" | "values" | "description">[];
}

function choicesOfRecipe({ versions, variants }: RecipeMetadata): Choices {
  return { versions: newestFirst(versions).map(({ version }) => version), variants };
}

function choicesOfNodes(nodes: readonly ConcreteSpec[]): Choices {
  return {
    versions: nodes.map(({ version }) => version.toString()),
    variants: nodes.flatMap(({ variants }) =>
      [...variants].map(([name, value]) => ({ name, values: [value].flat() })),
    ),
  };
}

const installedNodes = async (context: CommandContext, name?: string): Promise<ConcreteSpec[]> =>
  (await queryInstalled(context, name === undefined ? undefined : new Spec({ name }))).map(
    ({ spec }) => spec,
  );

const isSwitch = ({ values }: Choices["variants"][number]): boolean =>
  values?.every((value) => typeof value === "boolean") ?? false;

/** `before` holds the earlier words of the specs, from which a lone `+` learns its package. */
export async function completeSpec(
  context: CommandContext,
  before: readonly string[],
  word: string,
  isInstalled: boolean,
): Promise<Candidate[]> {
  const head = word.replace(/[\w.-]*$/, "");
  const text = [...before, head].join(" ");
  const name = lastPackageIn(text);
  const choices = async (): Promise<Choices> => {
    if (name && isInstalled) return choicesOfNodes(await installedNodes(context, name));
    const recipe = name && (await storedRecipes(context))?.metadata(name);
    return recipe ? choicesOfRecipe(recipe) : { versions: [], variants: [] };
  };
  const names = async (): Promise<Candidate[]> =>
    plain(
      isInstalled
        ? (await queryInstalled(context, undefined)).map((record) => record.name)
        : packageNames(context),
    );
  const variants = async (switches: boolean, suffix = ""): Promise<Candidate[]> =>
    (await choices()).variants
      .filter((variant) => isSwitch(variant) === switches)
      .map((variant) => ({ text: variant.name + suffix, about: variant.description }));

  async function endings(): Promise<Candidate[]> {
    if (/[\^%]([\w,-]+=)?$/.test(head)) return names();
    if (/[+~]$/.test(head)) return variants(true);
    if (/@[\w.:,=-]*$/.test(head)) return plain((await choices()).versions);
    if (head.endsWith("/")) {
      const nodes = await installedNodes(context, /[^%^]\/$/.test(head) ? name : undefined);
      return nodes.map((node) => ({
        text: node.hash.slice(0, 7),
        about: `${node.name}@${node.version}`,
      }));
    }
    const key = /([\w-]+):?=[^+~@]*$/.exec(head)?.[1];
    if (key === "target")
      return plain((await import("../../../spec/targets.ts")).microarchitectureNames());
    if (key !== undefined) {
      const declared = (await choices()).variants.filter((variant) => variant.name === key);
      return plain(declared.flatMap(({ values }) => values ?? []).map(String));
    }
    if (name === undefined) return names();
    const keys = plain([...FLAG_NAMES, "target"].map((each) => `${each}=`));
    return [...(await variants(false, "=")), ...keys, ...(await names())];
  }
  return withPrefix(head, await endings());
}
