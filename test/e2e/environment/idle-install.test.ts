import { existsSync, readdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { linesOf, scripted, site } from "../install/site.ts";
import { program, Project } from "./project.ts";

test("an install with nothing to build still notices each change", async () => {
  const sandbox = site(
    { lib: program("lib"), tool: scripted("mkdir $1/bin; echo tool >> ~/built") },
    { "project/tool/note": "first" },
  );
  const one = new Project(
    sandbox,
    `spack:
  specs: [tool]
  view: view
  develop: {tool: {spec: tool@1.0}}
  modules: {default: {enable: [tcl], arch_folder: false, roots: {tcl: modules}}}
`,
  );
  await one.run("install");

  const modules = one.path("modules/tool");
  const changes: [() => unknown, () => unknown][] = [
    [() => rmSync(one.path("view")), () => existsSync(one.path("view"))],
    [() => rmSync(modules, { recursive: true }), () => readdirSync(modules).length === 1],
    [
      () => sandbox.write({ "project/tool/note": "second" }),
      () => linesOf(sandbox, "built").length === 2,
    ],
    [() => sandbox.tspack("uninstall", "-y", "tool"), () => linesOf(sandbox, "built").length === 3],
    [() => one.run("add", "lib"), () => existsSync(one.path("view/bin/lib"))],
  ];
  for (const [change, isMended] of changes) {
    expect(await one.run("install")).toContain("(already installed)");
    await change();
    await one.run("install");
    expect(isMended(), String(change)).toBe(true);
  }
});
