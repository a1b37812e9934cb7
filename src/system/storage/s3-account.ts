/* Where a bucket is and who asks. The AWS SDK finds the credentials; this file picks its provider. */
import { parseKnownFiles } from "@smithy/core/config";
import type { DownloadOptions } from "../download.ts";
import { messageOf, TspackError } from "../errors.ts";
import { awsRequestHandler } from "./aws-request-handler.ts";

/** What a mirror says itself, which comes first. */
export interface S3Settings {
  readonly id?: string;
  readonly secret?: string;
  readonly token?: string;
  readonly profile?: string;
  readonly endpoint?: string;
  /** Whether the machine's or the container's metadata service may be asked for credentials. */
  readonly instanceRole?: boolean;
}

export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

export interface S3Account {
  /** Renews those that are about to expire. Absent for anonymous requests. */
  readonly credentials?: () => Promise<S3Credentials>;
  readonly region: string;
  /** Absent for Amazon's own service. */
  readonly endpoint?: string;
}

type Provider = NonNullable<S3Account["credentials"]>;
type Sdk = typeof import("@aws-sdk/credential-providers");
type Profiles = Partial<Awaited<ReturnType<typeof parseKnownFiles>>>;

/** A profile with none of these holds only settings, such as a region. */
const CREDENTIAL_KEY = /^(aws_access_key_id|role_arn|credential_process|sso_.*|login_session)$/;

function fixedKeys(id?: string, secret?: string, sessionToken?: string): Provider | undefined {
  if (!id || !secret) return undefined;
  return async () => ({ accessKeyId: id, secretAccessKey: secret, sessionToken });
}

/** The SDK takes long to load, so that waits for the first request. */
function fromSdk(origin: string, create: (sdk: Sdk) => Provider): Provider {
  let provider: Promise<Provider> | undefined;
  return async () => {
    // Its notice of which Node its later releases need is nothing that a user can act on.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
    provider ??= import("@aws-sdk/credential-providers").then(create);
    try {
      return await (
        await provider
      )();
    } catch (cause) {
      const reason = messageOf(cause).replace(/\.$/, "");
      throw new TspackError(
        "CREDENTIAL_MISSING",
        `No credentials came from ${origin}: ${reason}.`,
        {
          cause,
        },
      );
    }
  };
}

function refuseInstanceRole(profiles: Profiles, name: string): void {
  const chain = new Set([name]);
  for (const link of chain) {
    const { source_profile: next, credential_source: source } = profiles[link] ?? {};
    if (next) chain.add(next);
    if (!source || source === "Environment") continue;
    throw new TspackError(
      "CREDENTIAL_MISSING",
      `The AWS profile "${link}" takes its credentials from ${source}, which the mirror does not allow.`,
      { hint: "Set instance_role: true for the mirror." },
    );
  }
}

export async function findS3Account(
  given: S3Settings,
  network: DownloadOptions,
): Promise<S3Account> {
  const { variables = {} } = network;
  const files = {
    filepath: variables.AWS_SHARED_CREDENTIALS_FILE || `${variables.HOME}/.aws/credentials`,
    configFilepath: variables.AWS_CONFIG_FILE || `${variables.HOME}/.aws/config`,
    ignoreCache: true,
  };
  const profiles: Profiles = await parseKnownFiles(files);
  const chosen = given.profile || variables.AWS_PROFILE;
  const name = chosen || "default";
  if (chosen && !profiles[name]) {
    throw new TspackError("CREDENTIAL_MISSING", `There is no AWS profile named "${name}".`, {
      hint: `Add it to ${files.filepath}, or correct the mirror's profile.`,
    });
  }
  const profile = profiles[name] ?? {};
  const region =
    variables.AWS_REGION || variables.AWS_DEFAULT_REGION || profile.region || "us-east-1";
  const requestHandler = awsRequestHandler(network);
  const clients = {
    // The mode "auto" would ask the metadata service which region this is.
    clientConfig: { requestHandler, defaultsMode: "standard" as const },
    parentClientConfig: { requestHandler, region: async () => region },
  };

  const fromVariables = (): Provider | undefined => {
    const { AWS_ACCESS_KEY_ID: id, AWS_SECRET_ACCESS_KEY: secret } = variables;
    const { AWS_WEB_IDENTITY_TOKEN_FILE: webIdentityTokenFile, AWS_ROLE_ARN: roleArn } = variables;
    const keys = fixedKeys(id, secret, given.token ?? variables.AWS_SESSION_TOKEN);
    if (keys || chosen || !webIdentityTokenFile || !roleArn) return keys;
    const role = { roleArn, roleSessionName: variables.AWS_ROLE_SESSION_NAME };
    return fromSdk(`the role ${roleArn}`, (sdk) =>
      sdk.fromTokenFile({ ...clients, ...role, webIdentityTokenFile }),
    );
  };
  const fromProfile = (): Provider | undefined => {
    if (!Object.keys(profile).some((key) => CREDENTIAL_KEY.test(key))) return undefined;
    if (!given.instanceRole) refuseInstanceRole(profiles, name);
    const provider = fromSdk(`the AWS profile "${name}"`, (sdk) =>
      sdk.fromIni({ ...clients, ...files, profile: name }),
    );
    return async () => ({
      ...(await provider()),
      ...(given.token && { sessionToken: given.token }),
    });
  };
  const fromInstance = (): Provider | undefined => {
    if (!given.instanceRole) return undefined;
    const container = {
      awsContainerCredentialsFullUri: variables.AWS_CONTAINER_CREDENTIALS_FULL_URI,
      awsContainerCredentialsRelativeUri: variables.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI,
    };
    return Object.values(container).some(Boolean)
      ? fromSdk("the container's role", (sdk) => sdk.fromHttp(container))
      : fromSdk("the instance's role", (sdk) => sdk.fromInstanceMetadata());
  };

  const endpoint =
    given.endpoint ||
    variables.S3_ENDPOINT_URL ||
    variables.AWS_ENDPOINT_URL_S3 ||
    variables.AWS_ENDPOINT_URL ||
    profile.endpoint_url;
  return {
    credentials:
      fixedKeys(given.id, given.secret, given.token) ??
      (given.profile ? undefined : fromVariables()) ??
      fromProfile() ??
      fromInstance(),
    region,
    endpoint: endpoint && (endpoint.includes("://") ? endpoint : `https://${endpoint}`),
  };
}
