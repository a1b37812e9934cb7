import { execa } from "execa";
import { createHash, randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { S3Storage } from "../../src/system/storage/s3-storage.ts";
import { temporaryServer } from "../support/http-server.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

/** Signs each request again, from what arrived, with the signer of Amazon's own client. */
const SIGN_AGAIN = `
import json, re, sys
from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials
for one in json.load(sys.stdin):
    sent = one["headers"]
    names = re.search("SignedHeaders=([^,]+)", sent["authorization"])[1].split(";")
    request = AWSRequest(one["method"], "http://" + sent["host"] + one["url"], {n: sent[n] for n in names})
    request.context["timestamp"] = sent["x-amz-date"]
    signer = S3SigV4Auth(Credentials("AKID", sys.argv[1]), "s3", "eu-north-1")
    text = signer.string_to_sign(request, signer.canonical_request(request))
    print(signer.signature(text, request))
`;
const SECRET = "se/cr+et=";
const ANSWER = "<UploadId>id/+= ~*(1)</UploadId>";

describe.runIf(hasTools("/usr/bin/python3", "/usr/lib/python3/dist-packages/botocore"))(
  "S3",
  () => {
    test.each([undefined, "session/to+ken="])(
      "botocore signs alike, with token %s",
      async (token) => {
        const digests: string[] = [];
        const { url, requests } = await temporaryServer(async (request, response) => {
          const at = requests.indexOf(request);
          digests[at] = createHash("sha256")
            .update(await buffer(request))
            .digest("hex");
          const isFirstPage = /list-type=2&prefix=[^&]*$/.test(request.url!);
          response.end(
            `<Result>${isFirstPage ? "<NextContinuationToken>a+b/c= d'</NextContinuationToken>" : ANSWER}</Result>`,
          );
        });
        const variables = { HOME: temporaryDirectory(), AWS_REGION: "eu-north-1" };
        const account = { id: "AKID", secret: SECRET, token, endpoint: url };
        const storage = new S3Storage("s3://binaries/a team", account, { variables }, 1000);
        const file = `${temporaryDirectory({ file: randomBytes(1500) })}/file`;
        for (const key of ["plain", "gtk+ 1&2=x", "é/100%?#", "it's(1)*!~@:,$"]) {
          await storage.write(key, Buffer.from(key));
          await storage.write(key, { path: file, size: 10 });
          await storage.write(key, { path: file, size: 1500 });
          await storage.read(key, '"tag"');
          await storage.exists(key);
          await storage.list(key);
          await storage.remove(key);
        }
        expect(requests).toHaveLength(44);

        const input = JSON.stringify(
          requests.map(({ method, url, headers }) => ({ method, url, headers })),
        );
        const { stdout } = await execa("/usr/bin/python3", ["-c", SIGN_AGAIN, SECRET], { input });
        const signatures = stdout.split("\n");
        for (const [at, { url, headers }] of requests.entries()) {
          // S3 refuses a request with an x-amz- header that the signature does not cover.
          const signed = Object.keys(headers).filter((name) => /^(host|x-amz-.*)$/.test(name));
          const scope = `AKID/${String(headers["x-amz-date"]).slice(0, 8)}/eu-north-1/s3/aws4_request`;
          expect(headers.authorization, url).toBe(
            `AWS4-HMAC-SHA256 Credential=${scope}, SignedHeaders=${signed.sort().join(";")}, Signature=${signatures[at]}`,
          );
          expect([digests[at], "UNSIGNED-PAYLOAD"]).toContain(headers["x-amz-content-sha256"]);
          expect(headers["x-amz-security-token"]).toBe(token);
        }
      },
    );
  },
);
