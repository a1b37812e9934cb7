import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readRepository, repositoryRootsIn } from "../../src/repo/read-repository.ts";
import { readSource } from "../../src/repo/repository-source.ts";
import { packageNameOf } from "../../src/repo/repository.ts";
import { testConfig } from "../support/config.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function read(folder: string, yaml: string) {
  const base = temporaryDirectory({
    [`${folder}/repo.yaml`]: yaml,
    [`${folder}/packages/.keep`]: "",
  });
  return { base, repository: readRepository(join(base, folder)) };
}

describe("repo.yaml", () => {
  it("means API 1 without `api`, where folders are named as packages are", () => {
    const { repository } = read("anywhere", "repo:\n  namespace: site\n  subdirectory: ''\n");
    expect(repository).toMatchObject({
      namespace: "site",
      api: [1, 0],
      packagesDirectory: repository.root,
    });
    expect(packageNameOf("a_b-c", repository)).toBe("a_b-c");
  });

  it("takes the namespace from the path in API 2", () => {
    const { base, repository } = read("spack_repo/lab/tools", "repo:\n  api: v2.2\n");
    expect(repository).toMatchObject({ namespace: "lab.tools", importRoot: base });
    expect(["py_six", "_7zip"].map((name) => packageNameOf(name, repository))).toEqual([
      "py-six",
      "7zip",
    ]);
  });

  it.each([
    ["a", "", /needs a `repo:` mapping/, 1],
    ["a", "repo:\n  api: v1.0\n", /needs a `namespace`/, 1],
    ["a", "repo:\n  namespace: a\n  api: 2\n", /not an API version/, 3],
    ["a", "repo:\n  namespace: a\n  api: v3.0\n", /not v3\.0/, 3],
    ["a", "repo:\n  namespace: a\n  subdirectory: nowhere\n", /does not exist/, 3],
    ["a", "repo:\n  namespace: a\n  api: v2.0\n", /must end in spack_repo\/a/, 2],
    ["spack_repo/b", "repo:\n  namespace: a\n  api: v2.0\n", /must end in spack_repo\/a/, 2],
  ])("in %s, refuses %j", (folder, yaml, message, line) => {
    expect(() => read(folder, yaml)).toThrow(
      expect.objectContaining({
        message: expect.stringMatching(message),
        source: expect.objectContaining({ line }),
      }),
    );
  });
});

it("finds a checkout's repositories by its index, unless they are named", () => {
  const base = temporaryDirectory({
    "spack-repo-index.yaml": "repo_index:\n  paths: [x/a, x/b]\n",
  });
  expect(repositoryRootsIn(base, undefined)).toEqual([join(base, "x/a"), join(base, "x/b")]);
  expect(repositoryRootsIn(base, ["y"])).toEqual([join(base, "y")]);
  expect(() => repositoryRootsIn(base, ["/y"])).toThrow(/must be relative/);
});

it("follows a folder's index when its own repo.yaml has been left without recipes", () => {
  const directory = temporaryDirectory({
    "repo.yaml": "repo: {namespace: lab}",
    "spack-repo-index.yaml": "repo_index: {paths: [spack_repo/lab]}",
    "spack_repo/lab/repo.yaml": "repo: {api: v2.2}",
    "spack_repo/lab/packages/.keep": "",
  });
  expect(readSource(testConfig(), { name: "lab", directory })).toMatchObject([
    { repository: { root: join(directory, "spack_repo/lab") } },
  ]);
});
