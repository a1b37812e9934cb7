/* For `*.validators.ts` modules alone. Bundling replaces those by ajv's standalone code, so no run loads ajv. */
import { Ajv, type Options, type ValidateFunction } from "ajv";

export type Validator = ValidateFunction & { readonly options: Options };

export function compileSchema(schema: object, own: Options = {}): Validator {
  const options = { strict: false, ...own };
  return Object.assign(new Ajv(options).compile(schema), { options });
}
