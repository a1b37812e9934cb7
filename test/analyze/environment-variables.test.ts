import fc from "fast-check";
import { expect, test } from "vitest";
import { environmentVariables, variablesIn } from "../../src/analyze/provenance-analyzers.ts";
import { environmentScript } from "../../src/build/build-environment.ts";
import { makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("any value that a build recorded is read back", () => {
  const value = fc.string({ unit: fc.constantFrom(..."a'\"\\;= \n#é", "\nexport B=c;\n") });
  fc.assert(
    fc.property(value, value, (A, Z) => {
      expect(variablesIn(environmentScript({ A, Z }))).toEqual({ A, Z });
    }),
  );
});

test("Spack's record is read too, without the secrets that it holds", async () => {
  const script = `CC=/bin/cc; export CC
function module() {  eval x
}; export -f module
CFLAGS='-DA='"'"'b'"'"' -DKEY=hunter2hunter2'; export CFLAGS
DEPLOY_KEY='-----BEGIN
LINE=inside; export LINE
-----END'; export DEPLOY_KEY
GITHUB_TOKEN=hunter2hunter2; export GITHUB_TOKEN
MYSQL_PWD=short; export MYSQL_PWD
#PWD=/here; export PWD
http_proxy=http://me:word@proxy:3128; export http_proxy
`;
  const prefix = temporaryDirectory({ ".spack/spack-build-env.txt": script });
  const rest = {
    folder: "",
    variables: {},
    signal: new AbortController().signal,
    warn: expect.fail,
  };
  expect(await environmentVariables.run({ node: makeNode("a"), prefix, ...rest })).toEqual({
    CC: "/bin/cc",
    CFLAGS: "-DA='b' -DKEY=[secret]",
  });
});
