import { expect, test } from "vitest";
import { redactor } from "../../src/build/secret-variables.ts";
import { withoutCredentials } from "../../src/system/public-url.ts";

test("only listed variables, and listed parts of URLs, survive in a log", () => {
  const redact = redactor(
    {
      PATH: "/usr/bin:/bin",
      LANG: "en_GB.UTF-8",
      PROJECT: "telescope",
      PIN: "1234",
      SLASHED: "/Zm9vYmFy+key",
      API_TOKEN: "/tmp/looks-like-a-path",
    },
    ["pw12"],
  );
  const log = `PATH=/usr/bin:/bin LANG=en_GB.UTF-8 in telescope/src
declare -x PIN="1234", 'PIN': '1234', line 1234
/Zm9vYmFy+key /tmp/looks-like-a-path -u me:pw12
Fetched https://me:x@example.com/get?file=a.tgz&grant=abc.`;
  expect(redact(log)).toMatchInlineSnapshot(`
    "PATH=/usr/bin:/bin LANG=en_GB.UTF-8 in [$PROJECT]/src
    declare -x PIN="[secret]", 'PIN': '[secret]', line 1234
    [$SLASHED] [secret] -u me:[secret]
    Fetched https://example.com/get?file=a.tgz."
  `);
});

test("a message shows a URL without its login and tokens", () => {
  expect(withoutCredentials("Cannot get https://me:x@h/a?ref=v1&private_token=abc: 404")).toBe(
    "Cannot get https://h/a?ref=v1&private_token=: 404",
  );
});
