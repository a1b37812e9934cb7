import type { Variables } from "../shell/modification.ts";
import type { GlobalOptions } from "./global-options.ts";
import type { Terminal } from "./terminal.ts";

/** What one run of tspack starts from. Config, repositories and store are parts built on it. */
export interface Context {
  readonly options: GlobalOptions;
  readonly variables: Variables;
  readonly workingDirectory: string;
  readonly terminal: Terminal;
}

export interface LazyPart<Part> {
  (context: Context): Part;
  /** The part, if something has asked for it already. */
  ifBuilt(context: Context): Part | undefined;
}

/** Makes an accessor that builds its part the first time that a context is asked for it. */
export function lazyPart<Part>(create: (context: Context) => Part): LazyPart<Part> {
  const parts = new WeakMap<Context, Part>();
  const partOf = (context: Context): Part => {
    if (!parts.has(context)) parts.set(context, create(context));
    return parts.get(context) as Part;
  };
  return Object.assign(partOf, { ifBuilt: (context: Context) => parts.get(context) });
}
