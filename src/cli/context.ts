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

/** Makes an accessor that builds its part the first time that a context is asked for it. */
export function lazyPart<Part>(create: (context: Context) => Part): (context: Context) => Part {
  const parts = new WeakMap<Context, Part>();
  return (context) => {
    if (!parts.has(context)) parts.set(context, create(context));
    return parts.get(context) as Part;
  };
}
