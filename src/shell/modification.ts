/** One change to the process environment. Plain data, so it can be stored and sent to Python. */
export type EnvironmentModification =
  | { readonly action: "set"; readonly name: string; readonly value: string }
  | { readonly action: "unset"; readonly name: string }
  | {
      readonly action: "prependPath" | "appendPath" | "removePath" | "appendFlags" | "removeFlags";
      readonly name: string;
      readonly value: string;
      readonly separator: string;
    }
  | {
      readonly action: "deprioritizeSystemPaths" | "pruneDuplicatePaths";
      readonly name: string;
      readonly separator: string;
    };

export type Variables = Readonly<Record<string, string | undefined>>;
