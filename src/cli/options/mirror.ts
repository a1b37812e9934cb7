/* The options that describe a mirror, and the keys of mirrors.yaml that they stand for. */
import type { OptionDefinitions } from "../parser/command.ts";
import { scopeOption } from "./config.ts";

const variable = (help: string) => ({ type: "string", value: "VARIABLE", help }) as const;
const secret = { type: "string", help: "Refused, to keep secrets out of files" } as const;

export const connectionOptions = {
  "s3-access-key-id": { type: "string", value: "ID", help: "The id of the S3 access key" },
  "s3-access-key-id-variable": variable("The variable that holds that id"),
  "s3-access-key-secret-variable": variable("The variable that holds the key's secret"),
  "s3-access-token-variable": variable("The variable that holds a session token"),
  "s3-profile": { type: "string", value: "NAME", help: "A profile in ~/.aws/credentials" },
  "s3-endpoint-url": { type: "string", value: "URL", help: "The S3 server, if not Amazon's" },
  "oci-username": { type: "string", value: "NAME", help: "The user name at the registry" },
  "oci-username-variable": variable("The variable that holds that name"),
  "oci-password-variable": variable("The variable that holds the password or access token"),
  "oci-password": secret,
  "s3-access-key-secret": secret,
  "s3-access-token": secret,
} as const satisfies OptionDefinitions;

export const roleOptions = {
  type: {
    type: "list",
    choices: ["binary", "source"],
    help: "What it holds; may be repeated (by default, both)",
  },
  autopush: { type: "boolean", help: "Push each package to it once it is built" },
  signed: { type: "boolean", help: "Sign what is pushed, and demand signatures" },
  unsigned: { type: "boolean", help: "Neither sign nor demand signatures" },
} as const satisfies OptionDefinitions;

export const changeOptions = {
  push: { type: "boolean", help: "Change only how it is written to" },
  fetch: { type: "boolean", help: "Change only how it is read" },
  ...scopeOption,
  ...connectionOptions,
} as const satisfies OptionDefinitions;
