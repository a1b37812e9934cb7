import { environmentNamed } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { openEnvironment } from "../../context/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { ConcretizeSettings } from "../concretize/concretize.ts";

/** What solving any spec in an environment takes besides its config. */
export function reuseOrigins(context: Context): ConcretizeSettings["places"] {
  const opened = new Map<string, readonly ConcreteSpec[]>();
  return {
    environment: (nameOrPath) => (name) => {
      const nodes =
        opened.get(nameOrPath) ??
        openEnvironment(context, environmentNamed(context, nameOrPath)).nodes;
      opened.set(nameOrPath, nodes);
      return nodes.filter((node) => node.name === name);
    },
  };
}
