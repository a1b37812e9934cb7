import type { Variables } from "../shell/modification.ts";
import { withoutCredentials } from "../system/download.ts";

const SECRET =
  /TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|(API|ACCESS|PRIVATE|SIGNING)_?KEY|AUTHORIZATION|_(KEY|PASS|PWD|PAT|AUTH|JWT|COOKIE)$/i;

/** Shorter values are switches such as `TOKENIZERS_PARALLELISM=false`, and common in any log. */
const SHORTEST_SECRET = 8;

/** Whether a variable of this name must stay out of anything that others can read. */
export const isSecretName = (name: string): boolean => SECRET.test(name);

export type Redact = (text: string) => string;

/** Takes the values of secret variables, and the logins in URLs, out of a text. */
export function redactor(variables: Variables): Redact {
  const secrets = Object.entries(variables)
    .flatMap(([name, value = ""]) =>
      isSecretName(name) && value.length >= SHORTEST_SECRET ? [value] : [],
    )
    .sort((a, b) => b.length - a.length);
  return (text) =>
    withoutCredentials(secrets.reduce((rest, secret) => rest.replaceAll(secret, "[secret]"), text));
}
