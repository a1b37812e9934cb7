/* Where a bucket is and who asks, from the places in which AWS's own tools look. */
import { existsSync, readFileSync } from "node:fs";
import { TspackError } from "../errors.ts";

type Variables = Readonly<Record<string, string | undefined>>;

/** What a mirror says itself, which comes first. */
export interface S3Settings {
  readonly id?: string;
  readonly secret?: string;
  readonly token?: string;
  readonly profile?: string;
  readonly endpoint?: string;
}

export interface S3Account {
  /** Absent for anonymous requests. */
  readonly credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
  readonly region: string;
  /** Absent for Amazon's own service. */
  readonly endpoint?: string;
}

function sectionOf(path: string, title: string): Variables | undefined {
  if (!existsSync(path)) return undefined;
  const sections = readFileSync(path, "utf8")
    .split(/^\s*\[/m)
    .slice(1);
  const section = sections.find((text) => text.split("]")[0].trim() === title);
  if (section === undefined) return undefined;
  const pairs = [...section.matchAll(/^[ \t]*(\w+)[ \t]*=[ \t]*(.*\S)/gm)];
  return Object.fromEntries(pairs.map(([, key, value]) => [key, value]));
}

function profileNamed(name: string | undefined, variables: Variables): Variables {
  const folder = `${variables.HOME}/.aws`;
  const title = name ?? "default";
  const keys = sectionOf(variables.AWS_SHARED_CREDENTIALS_FILE ?? `${folder}/credentials`, title);
  const settings = sectionOf(
    variables.AWS_CONFIG_FILE ?? `${folder}/config`,
    title === "default" ? title : `profile ${title}`,
  );
  if (name === undefined || keys || settings) return { ...settings, ...keys };
  throw new TspackError("CREDENTIAL_MISSING", `There is no AWS profile named "${name}".`, {
    hint: `Add it to ${folder}/credentials, or correct the mirror's profile.`,
  });
}

export function s3Account(given: S3Settings, variables: Variables): S3Account {
  const profile = profileNamed(given.profile ?? (variables.AWS_PROFILE || undefined), variables);
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = variables;
  const [accessKeyId, secretAccessKey, token] =
    [
      [given.id, given.secret],
      given.profile ? [] : [AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN],
      [profile.aws_access_key_id, profile.aws_secret_access_key, profile.aws_session_token],
    ].find(([id, secret]) => id && secret) ?? [];
  const endpoint =
    given.endpoint ||
    variables.S3_ENDPOINT_URL ||
    variables.AWS_ENDPOINT_URL_S3 ||
    variables.AWS_ENDPOINT_URL ||
    profile.endpoint_url;
  return {
    credentials:
      accessKeyId && secretAccessKey
        ? { accessKeyId, secretAccessKey, sessionToken: given.token ?? token }
        : undefined,
    region: variables.AWS_REGION || variables.AWS_DEFAULT_REGION || profile.region || "us-east-1",
    endpoint: endpoint && (endpoint.includes("://") ? endpoint : `https://${endpoint}`),
  };
}
