import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { recipeText } from "../support/recipes.ts";
import { hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const lines = (text: string) => text.split("\n");

describe("a local repository", () => {
  it("is created, added before the others, searched and removed", async () => {
    const sandbox = temporarySandbox();
    const root = sandbox.path("mine/spack_repo/lab");
    expect(await sandbox.tspack("repo", "create", "mine", "lab")).toContain(`repo add ${root}`);
    sandbox.write({
      "mine/spack_repo/lab/packages/glog/package.ts": recipeText(`description: "Our own logger"`),
      "mine/spack_repo/lab/packages/my_blas/package.ts": recipeText(
        `provides: [{ spec: "blas@2", when: "@3:" }]`,
      ),
      "mine/spack_repo/lab/packages/bad/package.ts": recipeText(`tag: []`),
    });
    await sandbox.tspack("repo", "add", "mine/spack_repo/lab");
    expect(lines(await sandbox.tspack("repo", "list", "--namespaces"))).toEqual([
      "lab",
      "examples",
      "core",
    ]);
    expect((await sandbox.attempt(["repo", "add", root])).stderr).toContain("already exists");

    const listed = await sandbox.attempt(["list", "-r", "lab"]);
    expect(lines(listed.stdout)).toEqual(["bad", "glog", "my-blas"]);
    expect(listed.stderr).toBe(
      `==> Warning: Broken recipe: ${root}/packages/bad/package.ts:3: tag is not a known key. Did you mean tags?`,
    );
    expect(await sandbox.tspack("list", "-d", "OWN LOGGER")).toBe("glog");
    expect(await sandbox.tspack("list", "--count", "demo-*")).toBe("4");
    expect(await sandbox.tspack("info", "glog")).toContain("Our own logger");
    expect(await sandbox.tspack("info", "core.glog~gflags")).not.toContain("gflags@2.2:");
    expect(await sandbox.tspack("info", "core.glog")).toMatch(
      /gflags@2.2: +build, link\n +when \+gflags/,
    );
    expect(lines(await sandbox.tspack("providers", "blas"))).toEqual([
      "my-blas@3:",
      "netlib-lapack",
    ]);
    expect(await sandbox.tspack("providers", "blas@1")).toBe("netlib-lapack");

    await sandbox.tspack("repo", "remove", root);
    expect(await sandbox.tspack("list", "my-blas")).toBe("");
  });

  it("that has gone stops an install, is skipped by a query, and can still be removed", async () => {
    const sandbox = temporarySandbox({
      ".spack/repos.yaml": "# ours\nrepos:\n  lost: ./nowhere\n",
    });
    const listed = await sandbox.attempt(["list", "gflags"]);
    expect(listed.stdout).toBe("gflags");
    expect(listed.stderr).toMatch(
      /Skipping the repository lost: .*repos\.yaml:3: .*does not exist/,
    );
    expect(await sandbox.attempt(["install", "demo-gravity"])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("repos.yaml:3: Cannot solve without the repository lost."),
    });
    await sandbox.tspack("repo", "rm", "lost");
    expect(readFileSync(sandbox.path(".spack/repos.yaml"), "utf8")).toContain("# ours");
  });
});

it("repo list does not show the login in a git address", async () => {
  const sandbox = temporarySandbox({
    ".spack/repos.yaml": "repos::\n  lab: {git: 'https://me:secret@127.0.0.1/lab.git'}\n",
  });
  expect(await sandbox.tspack("repo", "list")).toContain(" https://127.0.0.1/lab.git");
});

describe.runIf(hasTools("git"))("a git repository", () => {
  async function git(sandbox: Sandbox, folder: string, ...args: string[]) {
    const identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
    const result = await sandbox.spawn("git", ["-C", folder, ...identity, ...args]);
    expect(result.exitCode, result.stderr).toBe(0);
    return result.stdout;
  }

  async function publish(sandbox: Sandbox, name: string, folder = "origin") {
    sandbox.write({ [`${folder}/repos/spack_repo/lab/packages/${name}/package.ts`]: recipeText() });
    await git(sandbox, folder, "add", ".");
    await git(sandbox, folder, "commit", "-m", name);
    return git(sandbox, folder, "rev-parse", "HEAD");
  }

  async function withOrigin() {
    const sandbox = temporarySandbox({
      "origin/spack-repo-index.yaml": "repo_index:\n  paths: [repos/spack_repo/lab]\n",
      "origin/repos/spack_repo/lab/repo.yaml": "repo:\n  namespace: lab\n  api: v2.2\n",
    });
    await git(sandbox, "origin", "init", "-b", "main");
    const first = await publish(sandbox, "one");
    const names = async () => lines(await sandbox.tspack("list", "-r", "lab"));
    return { sandbox, first, names, url: `file://${sandbox.path("origin")}` };
  }

  it("follows its branch, or stays at a tag or a commit", async () => {
    const { sandbox, first, names, url } = await withOrigin();
    await publish(sandbox, "two");
    await git(sandbox, "origin", "tag", "v2");
    await sandbox.tspack("repo", "add", url);
    await publish(sandbox, "three");
    expect(await names()).toEqual(["one", "two"]);
    expect(await sandbox.tspack("repo", "update", "lab")).toBe("==> lab: Updated successfully.");
    expect(await names()).toEqual(["one", "three", "two"]);

    await sandbox.tspack("repo", "update", "lab", "--tag", "v2");
    expect(await names()).toEqual(["one", "two"]);
    await sandbox.tspack("repo", "update", "lab", "--commit", first);
    expect(await names()).toEqual(["one"]);
    expect((await sandbox.attempt(["repo", "update", "lab", "--tag", "absent"])).exitCode).toBe(1);
    expect(readFileSync(sandbox.path(".spack/repos.yaml"), "utf8")).toBe(
      `repos:\n  lab:\n    git: ${url}\n    commit: ${first}\n`,
    );

    await sandbox.tspack("repo", "set", "lab", "--branch", "main");
    expect((await sandbox.attempt(["list", "one"])).stderr).toContain("tspack repo update lab");
    await sandbox.tspack("repo", "update", "lab");
    expect(await names()).toHaveLength(3);
  });

  it("never loses a commit made in the clone", async () => {
    const { sandbox, names, url } = await withOrigin();
    await sandbox.tspack("repo", "add", url, "clone");
    await publish(sandbox, "mine", "clone");
    await publish(sandbox, "theirs");
    expect((await sandbox.attempt(["repo", "update", "lab"])).exitCode).toBe(1);
    expect(await names()).toEqual(["mine", "one"]);
  });

  it("leaves nothing behind when it cannot be added", async () => {
    const { sandbox, url } = await withOrigin();
    const entries = () => readdirSync(sandbox.root).filter((name) => name !== ".spack");
    const before = entries();
    for (const wrong of [
      ["--branch", "absent"],
      ["--path", "absent"],
    ]) {
      expect((await sandbox.attempt(["repo", "add", ...wrong, url, "clone"])).exitCode).toBe(1);
    }
    expect(entries()).toEqual(before);
    expect(existsSync(sandbox.path(".spack/repos.yaml"))).toBe(false);
  });

  it("named in the config is cloned on first use, but builtin only when asked", async () => {
    const { sandbox, names, url } = await withOrigin();
    sandbox.write({ ".spack/repos.yaml": `repos:\n  builtin:\n    git: ${url}\n` });
    expect((await sandbox.attempt(["info", "one"])).stderr).toContain(
      "`tspack repo update builtin`",
    );
    expect(existsSync(sandbox.path(".spack/package_repos"))).toBe(false);
    await sandbox.tspack("repo", "update", "builtin");
    expect(await names()).toEqual(["one"]);

    sandbox.write({
      ".spack/repos.yaml": `repos:\n  lab:\n    git: ${url}\n    destination: here\n`,
    });
    expect(await names()).toEqual(["one"]);
    expect(existsSync(sandbox.path(".spack/here/.git"))).toBe(true);
  });
});
