import { expect, test } from "vitest";
import { installedNames, scripted, site } from "./install/site.ts";

const plain = scripted("true");
const manifest = (spec: string) => `spack:\n  specs: [${spec}]\n  view: false\n`;

/** A managed environment `one`, a folder `two` that tspack does not track, and a loose package. */
async function newSite() {
  const sandbox = site(
    {
      app: scripted("true", { dependencies: ["liba", { spec: "tool", type: "build" }] }),
      liba: plain,
      tool: plain,
      other: plain,
      loose: plain,
    },
    { "one.yaml": manifest("app"), "two/spack.yaml": manifest("other") },
  );
  await sandbox.tspack("env", "create", "one", "one.yaml");
  await sandbox.tspack("-e", "one", "install");
  await sandbox.tspack("-e", "./two", "install");
  await sandbox.tspack("install", "loose");
  async function after(command: string) {
    await sandbox.tspack(...command.split(" "));
    return (await installedNames(sandbox)).join(" ");
  }
  return { sandbox, after };
}

test("each option keeps what it names, and no more", async () => {
  const { after } = await newSite();
  expect(await after("-e ./two gc -y")).toBe("app liba loose other tool");
  expect(await after("gc -y -b -E -e ./two")).toBe("app liba other tool");
  expect(await after("-e one gc -y")).toBe("app liba other");
  expect(await after("-e ./two gc -y -E")).toBe("app liba other");
  expect(await after("-e one gc -y -e ./two app")).toBe("liba other");
  // What an environment needs stays, also while its root is not installed.
  expect(await after("gc -y -E")).toBe("liba");
  expect(await after("gc -y -e ./two")).toBe("");
});

test("nothing goes on the word of an environment that is unknown or cannot be read", async () => {
  const { sandbox, after } = await newSite();
  expect(await sandbox.attempt(["gc", "-y", "-e", "onne"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("onne"),
  });
  const folder = "instance/var/spack/environments/one";
  sandbox.write({ [`${folder}/spack.yaml`]: "spack: [" });
  expect(await after("gc -y -b -E")).toBe("app liba tool");
  sandbox.write({ [`${folder}/spack.lock`]: "{" });
  for (const command of ["gc -y -E", "gc -y", "uninstall -y tool"])
    expect(await sandbox.attempt(command.split(" "))).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(
        /Cannot tell what the environment one uses[^]*Nothing was removed/,
      ),
    });
  expect(await after("uninstall -y --force tool")).toBe("app liba");
});
