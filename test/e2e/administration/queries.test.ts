import { expect, test } from "vitest";
import { temporarySandbox } from "../../support/temporary.ts";

test("the config, compiler and external queries answer in JSON", async () => {
  const sandbox = temporarySandbox({
    ".spack/packages.yaml":
      "packages:\n  gcc:\n    externals:\n    - {spec: gcc@12.2.0, prefix: /usr}",
  });
  const file = sandbox.path(".spack/packages.yaml");
  const json = async (...words: string[]) => JSON.parse(await sandbox.tspack(...words, "--json"));
  const gcc = { name: "gcc", version: "12.2.0", prefix: "/usr", source: { file, line: 4 } };
  expect(await json("compilers")).toMatchObject([gcc]);
  expect(await json("compiler", "info", "gcc")).toMatchObject([gcc]);
  expect((await json("external", "list")).core).toContain("cmake");
  expect(await json("config", "list")).toContain("packages");
  expect(await json("config", "scopes", "packages")).toContainEqual(
    expect.objectContaining({ name: "user", status: "active", path: file }),
  );
  expect(await json("config", "blame", "packages")).toContainEqual({
    path: ["packages", "gcc", "externals", 0, "prefix"],
    value: "/usr",
    file,
    line: 4,
  });
});

test.each([true, false])("with config:debug %s, an error shows its stack or not", async (debug) => {
  const sandbox = temporarySandbox({ ".spack/config.yaml": `config: {debug: ${debug}}` });
  const { stderr } = await sandbox.attempt(["mark", "-e", "absent"]);
  expect(stderr).toContain("matches no installed packages");
  expect(stderr.includes("\n    at ")).toBe(debug);
});
