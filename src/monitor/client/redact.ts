import { isSecretName } from "../../build/secret-variables.ts";
import type { Variables } from "../../shell/modification.ts";
import { withoutCredentials } from "../../system/download.ts";

export type Redact = (text: string) => string;

/** Shorter values are switches such as `TOKENIZERS_PARALLELISM=false`, and common in any log. */
const SHORTEST_SECRET = 8;

/** Builds inherit the user's variables and may print them, and a monitor has many readers. */
export function redactor(variables: Variables): Redact {
  const secrets = Object.entries(variables)
    .flatMap(([name, value = ""]) =>
      isSecretName(name) && value.length >= SHORTEST_SECRET ? [value] : [],
    )
    .sort((a, b) => b.length - a.length);
  return (text) =>
    withoutCredentials(secrets.reduce((rest, secret) => rest.replaceAll(secret, "[secret]"), text));
}
