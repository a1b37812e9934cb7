import { join } from "node:path";
import { expect, test } from "vitest";
import type { BuildSettings } from "../../src/build/build-settings.ts";
import { wrapperVariables } from "../../src/build/wrapper-variables.ts";
import type { RecipeSession } from "../../src/recipe/behaviour.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { TspackError } from "../../src/system/errors.ts";
import { externalAt, makeNode } from "../support/installed.ts";

test("an external without a prefix adds no relative search path", async () => {
  const vendor = makeNode("vendor", {}, { external: { modules: ["m"], extraAttributes: {} } });
  const node = makeNode("app", { l: [vendor, makeNode("zlib", {}, externalAt("/opt/zlib"))] });
  const prefixOf = ({ external }: ConcreteSpec) => (external ? (external.path ?? "") : "/app");
  const behaviourOf = async (one: ConcreteSpec) => ({
    libs: async () => [join(prefixOf(one), "lib", "libx.so")],
    headers: async () => ({ directories: [join(prefixOf(one), "include")] }),
    routeFlags: async () => ({ injected: [], environment: [] }),
  });
  const session = { behaviourOf } as unknown as RecipeSession;
  const settings = {} as BuildSettings;
  const inputs = { node, session, prefixOf, settings, ownDirectories: [] };
  expect(await wrapperVariables(inputs)).toMatchObject({
    SPACK_RPATH_DIRS: "/opt/zlib/lib",
    SPACK_INCLUDE_DIRS: "/opt/zlib/include",
  });
});

test("a later build asks again only about externals and where the recipe gave no answer", async () => {
  const vendor = makeNode("vendor", {}, externalAt("/opt/vendor"));
  const others = ["zlib", "empty", "cut"].map((name) => makeNode(name));
  const node = makeNode("app", { l: [vendor, ...others] });
  const failures = { empty: "RECIPE_FAILED", cut: "PYTHON_ENDED" };
  const asked: string[] = [];
  const behaviourOf = async ({ name }: ConcreteSpec) => ({
    async libs() {
      asked.push(name);
      if (failures[name]) throw new TspackError(failures[name], "No libraries");
      return [`/opt/${name}/lib/libx.so`];
    },
    headers: async () => ({ directories: [] }),
    routeFlags: async () => ({ injected: [], environment: [] }),
  });
  const inputs = {
    ...{ node, ownDirectories: [], knownFolders: new Map() },
    session: { behaviourOf } as unknown as RecipeSession,
    prefixOf: ({ name }: ConcreteSpec) => `/opt/${name}`,
    settings: {} as BuildSettings,
  };
  const first = await wrapperVariables(inputs);
  expect(first.SPACK_STORE_LINK_DIRS).toBe("/opt/zlib/lib");
  asked.length = 0;
  expect(await wrapperVariables(inputs)).toEqual(first);
  expect(asked.sort()).toEqual(["cut", "vendor"]);
});

test("of two runtimes only the newer is searched, and dependencies come before their dependents", async () => {
  const [older, newer] = ["11", "12"].map((version) => makeNode(`gcc-runtime@${version}`));
  const node = makeNode("app", { l: [makeNode("alpha", { l: [older] }), newer] });
  const prefixOf = ({ name, version }: ConcreteSpec) => `/opt/${name}-${version}`;
  const behaviourOf = async (one: ConcreteSpec) => ({
    libs: async () => [join(prefixOf(one), "lib", "libx.so")],
    headers: async () => ({ directories: [] }),
    routeFlags: async () => ({ injected: [], environment: [] }),
  });
  const session = { behaviourOf } as unknown as RecipeSession;
  const inputs = { node, session, prefixOf, settings: {} as BuildSettings, ownDirectories: [] };
  expect((await wrapperVariables(inputs)).SPACK_STORE_LINK_DIRS).toBe(
    "/opt/gcc-runtime-12/lib:/opt/alpha-1.0/lib",
  );
});

test("a system folder that a built package names follows the store's, and is no rpath", async () => {
  const node = makeNode("app", { l: [makeNode("mkl")] });
  const behaviourOf = async () => ({
    libs: async () => ["/lib/x86_64-linux-gnu/libm.so", "/opt/mkl/lib/libmkl.so"],
    headers: async () => ({ directories: [] }),
    routeFlags: async () => ({ injected: [], environment: [] }),
  });
  const inputs = {
    ...{ node, ownDirectories: [], settings: {} as BuildSettings },
    session: { behaviourOf } as unknown as RecipeSession,
    prefixOf: ({ name }: ConcreteSpec) => `/opt/${name}`,
  };
  expect(await wrapperVariables(inputs)).toMatchObject({
    SPACK_STORE_LINK_DIRS: "/opt/mkl/lib",
    SPACK_STORE_RPATH_DIRS: "/opt/app/lib:/opt/app/lib64:/opt/mkl/lib",
    SPACK_LINK_DIRS: "/lib/x86_64-linux-gnu",
    SPACK_RPATH_DIRS: "",
  });
});
