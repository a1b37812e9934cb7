import { chmodSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { walkTree } from "../../src/build/install-manifest.ts";
import {
  permissionSetter,
  type Permissions,
  configuredPermissions,
  protectPrefix,
} from "../../src/build/permissions.ts";
import { testConfig } from "../support/config.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const permissionsFrom = (packages: string, config = "{}") =>
  configuredPermissions(
    testConfig({ "packages.yaml": `packages: ${packages}`, "config.yaml": `config: ${config}` }),
    "app",
  );
const modeOf = (path: string) => (statSync(path).mode & 0o7777).toString(8);

function applyPermissions(prefix: string, permissions: Permissions): void {
  const setPermissions = permissionSetter(prefix, permissions);
  for (const [path, status] of walkTree(prefix)) setPermissions(path, status);
}

function prefixWithFiles() {
  const root = temporaryDirectory({ "p/bin/tool": "#!/bin/sh", "p/data": "", outside: "" });
  const prefix = join(root, "p");
  chmodSync(join(root, "outside"), 0o600);
  symlinkSync("../outside", join(prefix, "link"));
  return { root, prefix };
}

test.each([
  ["{}", "{}", "2755 755 644"],
  ["{}", "{allow_sgid: false}", "755 755 644"],
  ["{all: {permissions: {write: group}}}", "{}", "2775 775 664"],
  ["{all: {permissions: {write: group}}, app: {permissions: {read: group}}}", "{}", "2770 770 660"],
  ["{app: {permissions: {read: user}}, other: {permissions: {write: world}}}", "{}", "700 700 600"],
])("packages: %s and config: %s give %s", (packages, config, modes) => {
  const { root, prefix } = prefixWithFiles();
  applyPermissions(prefix, permissionsFrom(packages, config));
  expect(["bin", "bin/tool", "data"].map((name) => modeOf(join(prefix, name))).join(" ")).toBe(
    modes,
  );
  expect(modeOf(join(root, "outside"))).toBe("600");
});

test.each(["read: user, write: group", "read: group, write: world"])(
  "%s is refused",
  (settings) => {
    expect(() => permissionsFrom(`{all: {permissions: {${settings}}}}`)).toThrow(
      expect.objectContaining({
        code: "INVALID_PERMISSIONS",
        source: expect.objectContaining({ line: 1 }),
      }),
    );
  },
);

test("a setuid program keeps its bit, and never becomes writable by others", () => {
  const { prefix } = prefixWithFiles();
  chmodSync(join(prefix, "bin/tool"), 0o4700);
  const apply = (packages: string) => applyPermissions(prefix, permissionsFrom(packages));
  apply("{}");
  expect(() => apply("{all: {permissions: {write: group}}}")).toThrow("others must not write it");
  expect(modeOf(join(prefix, "bin/tool"))).toBe("4755");
});

test("an unknown group is named in the error", async () => {
  const { root, prefix } = prefixWithFiles();
  const permissions = permissionsFrom("{all: {permissions: {group: no-such-group}}}");
  await expect(protectPrefix(prefix, root, permissions)).rejects.toThrow(
    'the group "no-such-group"',
  );
});
