import { formatLocation, type Warn } from "../system/errors.ts";
import type { RecipeFault } from "./index/index-file.ts";

const SHOWN = 10;

export function warnOfBrokenRecipes(faults: readonly RecipeFault[], warn: Warn): void {
  // A fault in a shared file breaks many recipes with one message.
  const messages = faults.map(({ source, message }) => `${formatLocation(source)}: ${message}`);
  const distinct = [...new Set(messages)].sort();
  for (const message of distinct.slice(0, SHOWN)) warn(`Broken recipe: ${message}`);
  if (distinct.length > SHOWN) warn(`Recipes have ${distinct.length - SHOWN} more faults.`);
}
