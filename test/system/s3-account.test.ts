import { text } from "node:stream/consumers";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { findS3Account, type S3Settings } from "../../src/system/storage/s3-account.ts";
import { temporaryServer } from "../support/http-server.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const LATER = "2099-01-01T00:00:00Z";
const keys = (name: string) => `[${name}]\naws_access_key_id=${name}\naws_secret_access_key=s\n`;
const CONFIG = `
[profile assumed]
role_arn = arn:aws:iam::1:role/assumed
source_profile = work
[profile helper]
credential_process = echo '{"Version":1,"AccessKeyId":"helper","SecretAccessKey":"s"}'
[profile settings]
region = eu-north-1
endpoint_url = s3.example.org
[profile machine]
role_arn = arn:aws:iam::1:role/machine
credential_source = Ec2InstanceMetadata
[profile chained]
role_arn = arn:aws:iam::1:role/chained
source_profile = machine
`;
const homeWithProfiles = () =>
  temporaryDirectory({
    ".aws/credentials": keys("default") + keys("work"),
    ".aws/config": CONFIG,
    token: "signed-by-the-forge",
  });

/** Plays STS, and the metadata services of an instance and of a container. */
const mockAws = () =>
  temporaryServer(async (request, response) => {
    const form = new URLSearchParams(await text(request));
    const action = form.get("Action");
    if (action) {
      const id = form.get("WebIdentityToken") ?? form.get("RoleArn")!.split("/")[1];
      const credentials = `<AccessKeyId>${id}</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken><Expiration>${LATER}</Expiration>`;
      const result = `<${action}Result><Credentials>${credentials}</Credentials></${action}Result>`;
      return void response.end(`<${action}Response>${result}</${action}Response>`);
    }
    const role = /(instance|container)$/.exec(request.url!)?.[1];
    const answer = { AccessKeyId: role, SecretAccessKey: "s", Token: "t", Expiration: LATER };
    response.end(role ? JSON.stringify(answer) : "instance");
  });

let aws: Awaited<ReturnType<typeof mockAws>>;
beforeEach(async () => {
  aws = await mockAws();
  vi.stubEnv("AWS_ENDPOINT_URL_STS", aws.url);
  vi.stubEnv("AWS_EC2_METADATA_SERVICE_ENDPOINT", aws.url);
});
afterEach(() => vi.unstubAllEnvs());

async function keyIdFor(given: S3Settings, variables: Record<string, string>) {
  const { credentials } = await findS3Account(given, { variables });
  return (await credentials?.())?.accessKeyId;
}

test("the mirror's keys come first, then its profile, the variables and the default profile", async () => {
  const HOME = homeWithProfiles();
  const variables = { HOME, AWS_ACCESS_KEY_ID: "variable", AWS_SECRET_ACCESS_KEY: "s" };
  expect(await keyIdFor({ id: "own", secret: "s", profile: "work" }, variables)).toBe("own");
  expect(await keyIdFor({ profile: "work" }, variables)).toBe("work");
  expect(await keyIdFor({}, variables)).toBe("variable");
  expect(await keyIdFor({}, { HOME, AWS_PROFILE: "work" })).toBe("work");
  expect(await keyIdFor({}, { HOME })).toBe("default");
  await expect(keyIdFor({ profile: "play" }, variables)).rejects.toThrow('profile named "play"');
});

test("a profile may hold a role, a helper program, or only settings", async () => {
  const variables = { HOME: homeWithProfiles() };
  expect(await keyIdFor({ profile: "assumed" }, variables)).toBe("assumed");
  expect(aws.requests[0].headers.authorization).toContain("Credential=work/");
  expect(await keyIdFor({ profile: "helper" }, variables)).toBe("helper");
  expect(await findS3Account({ profile: "settings" }, { variables })).toEqual({
    region: "eu-north-1",
    endpoint: "https://s3.example.org",
  });
});

test("a web identity is exchanged once, through the user's proxy", async () => {
  const HOME = homeWithProfiles();
  const proxy = await mockAws();
  const variables = {
    HOME,
    AWS_WEB_IDENTITY_TOKEN_FILE: `${HOME}/token`,
    AWS_ROLE_ARN: "arn:aws:iam::1:role/ci",
    http_proxy: proxy.url,
  };
  const { credentials } = await findS3Account({}, { variables });
  await credentials!();
  expect((await credentials!()).accessKeyId).toBe("signed-by-the-forge");
  expect([proxy.requests.length, aws.requests.length]).toEqual([1, 0]);
});

test("no metadata service is asked unless the mirror says so", async () => {
  const bare = { HOME: temporaryDirectory() };
  const container = { ...bare, AWS_CONTAINER_CREDENTIALS_FULL_URI: `${aws.url}/container` };
  const withProfiles = { HOME: homeWithProfiles() };
  expect([await keyIdFor({}, bare), await keyIdFor({}, container)]).toEqual([undefined, undefined]);
  await expect(keyIdFor({ profile: "chained" }, withProfiles)).rejects.toThrow(
    'The AWS profile "machine" takes its credentials from Ec2InstanceMetadata, which the mirror does not allow.',
  );
  expect(aws.requests).toEqual([]);

  const instanceRole = true;
  expect(await keyIdFor({ instanceRole }, bare)).toBe("instance");
  expect(await keyIdFor({ instanceRole }, container)).toBe("container");
  expect(await keyIdFor({ instanceRole, profile: "chained" }, withProfiles)).toBe("chained");
});
