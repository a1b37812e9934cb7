import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { applyModifications } from "../../src/shell/apply.ts";
import { loadPackages, unloadPackages } from "../../src/store/load-packages.ts";
import { runModifications } from "../../src/store/run-environment.ts";
import { Store } from "../../src/store/store.ts";
import {
  externalAt,
  hookSources,
  installNodes,
  makeNode,
  sessionWith,
  type FakeHooks,
} from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const python = makeNode("python", {}, externalAt("/usr"));
const pyB = makeNode("py-b", { br: [python], b: [makeNode("tool")] });
const pyA = makeNode("py-a", { br: [python, pyB] });
const pyC = makeNode("py-c", { br: [python, pyB] });
const hooks: FakeHooks = {
  "python dependentRun": (env, { name }) => env.prependPath("PYTHONPATH", `/${name}`),
  "python run": (env) => env.set("WHO", "python"),
  "py-a run": (env) => env.set("WHO", "py-a"),
  "py-b build": (env) => env.set("BUILDING", "yes"),
  "tool run": (env) => env.set("BUILDING", "yes"),
};

async function installed(recipes = hooks) {
  const store = new Store({ root: temporaryDirectory() });
  await installNodes(store, [pyA, pyC], hooks);
  const cache = temporaryDirectory();
  const openSession = vi.fn(async () => sessionWith(recipes));
  return {
    ...hookSources(store, recipes),
    store,
    openSession,
    inspections: { "./bin": ["PATH"] },
    cacheDirectory: () => cache,
    warn: vi.fn(),
  };
}

test("load opens no recipe, adds nothing twice, and unload leaves nothing", async () => {
  const sources = await installed();
  const before = { PYTHONPATH: "", PATH: "/usr/bin" };
  const loaded = await loadPackages(before, [pyA], sources);
  const bin = [pyA, pyB].map((node) => `${sources.store.prefixOf(node)}/bin`).join(":");
  expect(loaded).toEqual({
    PATH: `${bin}:/usr/bin`,
    PYTHONPATH: "/py-a:/py-b",
    SPACK_LOADED_HASHES: pyA.hash,
    TSPACK_UNDO: expect.any(String),
    WHO: "py-a",
  });
  expect(await loadPackages(loaded, [pyA], sources)).toEqual(loaded);
  expect(await unloadPackages(loaded, [pyA.hash], sources)).toEqual(before);
  expect(sources.openSession).not.toHaveBeenCalled();
});

test("packages loaded together can be unloaded apart", async () => {
  const sources = await installed();
  const both = await loadPackages({}, [pyA, pyC], sources);
  expect(both.WHO).toBe("py-a");
  const left = await unloadPackages(both, [pyA.hash], sources);
  const alone = await loadPackages({}, [pyC], sources);
  expect({ ...left, TSPACK_UNDO: "" }).toEqual({ ...alone, TSPACK_UNDO: "" });
});

test("a package can be unloaded after it is uninstalled", async () => {
  const sources = await installed();
  const loaded = await loadPackages({}, [pyA], sources);
  await sources.store.remove([pyA]);
  expect(await unloadPackages(loaded, [pyA.hash], sources)).toEqual({});
});

test("what Spack loaded is unloaded too, but for what stays loaded", async () => {
  const sources = await installed();
  const bySpack = applyModifications({}, await runModifications([pyA, pyC], sources));
  const variables = { ...bySpack, SPACK_LOADED_HASHES: `${pyA.hash}:${pyC.hash}` };
  const left = await unloadPackages(variables, [pyA.hash], sources);
  expect(left.PYTHONPATH?.split(":").sort()).toEqual(["/py-b", "/py-c"]);
  expect(left.SPACK_LOADED_HASHES).toBe(pyC.hash);
});

const forgetRecord = (store: Store) =>
  rmSync(join(store.prefixOf(pyA), ".spack/tspack-run-environment.json"));

test("the hooks of a package without a record run once", async () => {
  const sources = await installed();
  const expected = await runModifications([pyA], sources);
  forgetRecord(sources.store);
  expect([await runModifications([pyA], sources), await runModifications([pyA], sources)]).toEqual([
    expected,
    expected,
  ]);
  expect(sources.openSession).toHaveBeenCalledOnce();
});

test("a hook that fails is reported, costs only its own changes, and is tried again", async () => {
  const sources = await installed({ "py-a run": () => expect.fail("no such file") });
  forgetRecord(sources.store);
  expect((await loadPackages({}, [pyA], sources)).PATH).toContain(sources.store.prefixOf(pyA));
  expect(sources.warn).toHaveBeenCalledWith(expect.stringMatching(/py-a.*no such file/));
  await runModifications([pyA], sources);
  expect(sources.openSession).toHaveBeenCalledTimes(2);
});

test("the folders of an external in /usr go after the user's", async () => {
  const sources = { ...(await installed()), inspections: { share: ["DATA"] } };
  expect((await loadPackages({ DATA: "/mine" }, [pyA], sources)).DATA).toBe("/mine:/usr/share");
});
