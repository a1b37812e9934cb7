import { usageError } from "../../system/errors.ts";
import { flagOf, requireAtMostOne } from "../../system/require-at-most-one.ts";

/** Older Spack took these. Were they unknown, they would pass for the start of NAME-variable. */
const SECRET_OPTIONS = ["ociPassword", "s3AccessKeySecret", "s3AccessToken"] as const;

const VARIABLE_OPTIONS = [
  "s3AccessKeyIdVariable",
  "s3AccessKeySecretVariable",
  "s3AccessTokenVariable",
  "ociUsernameVariable",
  "ociPasswordVariable",
] as const;

type ConnectionOption =
  | (typeof SECRET_OPTIONS | typeof VARIABLE_OPTIONS)[number]
  | "s3AccessKeyId"
  | "s3Profile"
  | "s3EndpointUrl"
  | "ociUsername";
export type ConnectionOptions = Readonly<Partial<Record<ConnectionOption, string>>>;

export interface RoleOptions {
  readonly type?: readonly string[];
  readonly autopush?: boolean;
  readonly noAutopush?: boolean;
  readonly signed?: boolean;
  readonly unsigned?: boolean;
}

type AccessPair = Partial<Record<"id" | "id_variable" | "secret_variable", string>>;

export type MirrorEntry = Record<string, unknown>;

const PAIR_OPTIONS = [
  ["s3AccessKeyId", "s3AccessKeyIdVariable", "s3AccessKeySecretVariable"],
  ["ociUsername", "ociUsernameVariable", "ociPasswordVariable"],
] as const;

export const withoutUnset = (settings: MirrorEntry): MirrorEntry =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));

/** The value is not repeated, since it is most likely the secret itself. */
function requireVariableNames(options: ConnectionOptions): void {
  const literal = SECRET_OPTIONS.find((name) => options[name] !== undefined);
  if (literal) {
    throw usageError(
      `${flagOf(literal)} would write a secret to the config.`,
      `Export it, and give the variable's name to ${flagOf(literal)}-variable.`,
    );
  }
  for (const name of VARIABLE_OPTIONS) {
    const value = options[name];
    if (value === undefined || /^[a-z_]\w*$/i.test(value)) continue;
    throw usageError(
      `${flagOf(name)} takes the name of an environment variable, not its value.`,
      "Write the name without a dollar sign.",
    );
  }
}

function accessPair(options: ConnectionOptions, present: unknown): MirrorEntry | undefined {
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
    `Give ${flagOf(names[0])} or ${flagOf(names[1])}, and ${flagOf(names[2])}.`,
  );
}

/** `presentPair` supplies the half of an access pair that the options leave out. */
export function connectionSettings(options: ConnectionOptions, presentPair?: unknown): MirrorEntry {
  requireVariableNames(options);
  return withoutUnset({
    access_pair: accessPair(options, presentPair),
    access_token_variable: options.s3AccessTokenVariable,
    profile: options.s3Profile,
    endpoint_url: options.s3EndpointUrl,
  });
}

export function roleSettings(options: RoleOptions): MirrorEntry {
  requireAtMostOne(options, ["signed", "unsigned"]);
  requireAtMostOne(options, ["autopush", "noAutopush"]);
  const choice = (yes?: boolean, no?: boolean): boolean | undefined =>
    yes || no ? !no : undefined;
  const types = options.type?.length ? options.type : undefined;
  return withoutUnset({
    binary: types?.includes("binary"),
    source: types?.includes("source"),
    autopush: choice(options.autopush, options.noAutopush),
    signed: choice(options.signed, options.unsigned),
  });
}
