/* The options that describe a mirror, and the keys of mirrors.yaml that they stand for. */
import { usageError } from "../../system/errors.ts";
import type { OptionDefinitions, OptionValues } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";

const variable = (help: string) => ({ type: "string", value: "VARIABLE", help }) as const;

/** Older Spack took these. Were they unknown, they would pass for the start of NAME-variable. */
const SECRET_OPTIONS = ["oci-password", "s3-access-key-secret", "s3-access-token"] as const;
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

type ConnectionOptions = OptionValues<typeof connectionOptions>;
type RoleOptions = Partial<OptionValues<typeof roleOptions>> & { "no-autopush"?: boolean };
type AccessPair = Partial<Record<"id" | "id_variable" | "secret_variable", string>>;
export type Settings = Record<string, unknown>;

const PAIR_OPTIONS = [
  ["s3-access-key-id", "s3-access-key-id-variable", "s3-access-key-secret-variable"],
  ["oci-username", "oci-username-variable", "oci-password-variable"],
] as const;

export const withoutUnset = (settings: Settings): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));

/** The value is not repeated, since it is most likely the secret itself. */
function requireVariableNames(options: ConnectionOptions): void {
  const literal = SECRET_OPTIONS.find((name) => options[name] !== undefined);
  if (literal) {
    throw usageError(
      `--${literal} would write a secret to the config.`,
      `Export it, and give the variable's name to --${literal}-variable.`,
    );
  }
  for (const name of Object.keys(connectionOptions) as (keyof ConnectionOptions)[]) {
    const value = options[name];
    if (!name.endsWith("-variable") || value === undefined || /^[a-z_]\w*$/i.test(value)) continue;
    throw usageError(
      `--${name} takes the name of an environment variable, not its value.`,
      "Write the name without a dollar sign.",
    );
  }
}

function accessPair(options: ConnectionOptions, present: unknown): Settings | undefined {
  const [names, other] = PAIR_OPTIONS.filter((family) => family.some((name) => options[name]));
  if (!names) return undefined;
  if (other) throw usageError("A mirror takes S3 keys or a registry's login, not both.");
  requireAtMostOne(options, [names[0], names[1]]);
  const [id, idVariable, secretVariable] = names.map((name) => options[name]);
  const old = (Array.isArray(present) ? { id: present[0] as string } : present) as
    AccessPair | undefined;
  const pair: AccessPair = {
    ...((id ?? idVariable)
      ? { id, id_variable: idVariable }
      : { id: old?.id, id_variable: old?.id_variable }),
    secret_variable: secretVariable ?? old?.secret_variable,
  };
  if ((pair.id ?? pair.id_variable) && pair.secret_variable) return withoutUnset(pair);
  throw usageError(
    "Expected both parts of the access pair.",
    `Give --${names[0]} or --${names[1]}, and --${names[2]}.`,
  );
}

/** `presentPair` supplies the half of an access pair that the options leave out. */
export function connectionSettings(options: ConnectionOptions, presentPair?: unknown): Settings {
  requireVariableNames(options);
  return withoutUnset({
    access_pair: accessPair(options, presentPair),
    access_token_variable: options["s3-access-token-variable"],
    profile: options["s3-profile"],
    endpoint_url: options["s3-endpoint-url"],
  });
}

export function roleSettings(options: RoleOptions): Settings {
  requireAtMostOne(options, ["signed", "unsigned"]);
  requireAtMostOne(options, ["autopush", "no-autopush"]);
  const choice = (yes?: boolean, no?: boolean): boolean | undefined =>
    yes || no ? !no : undefined;
  const types = options.type?.length ? options.type : undefined;
  return withoutUnset({
    binary: types?.includes("binary"),
    source: types?.includes("source"),
    autopush: choice(options.autopush, options["no-autopush"]),
    signed: choice(options.signed, options.unsigned),
  });
}
