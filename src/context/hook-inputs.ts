import type { HookInputs } from "../recipe/hook-inputs.ts";
import { configuredAttributes } from "../repo/package-attributes.ts";
import { RecipeInputs } from "../repo/recipe-inputs.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  needsCloning,
  readSource,
} from "../repo/repository-source.ts";
import { configOf } from "./config.ts";
import { oncePerContext, type Context } from "./context.ts";

/** Those on disk. Unlike `reposOf`, this clones none, opens no index and reports no fault. */
const presentRepositoriesOf = oncePerContext((context) => {
  const config = configOf(context);
  return [...configuredSources(config), ...BUNDLED_SOURCES]
    .filter((source) => !needsCloning(source))
    .flatMap((source) => readSource(config, source))
    .flatMap(({ repository }) => repository ?? []);
});

/** Each remembers what it has looked at, so it serves one question. */
export function hookInputsOf(context: Context): HookInputs {
  const attributesOf = (name: string) => configuredAttributes(configOf(context), name);
  return new RecipeInputs(presentRepositoriesOf(context), attributesOf);
}
