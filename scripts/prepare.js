// Builds the package after `npm ci`, before `npm pack`, and when it is installed from a git URL.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, readdirSync, realpathSync, renameSync, unlinkSync } from "node:fs";
import { join, resolve } from "node:path";

const root = resolve(import.meta.dirname, "..");
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: "inherit" });

/*
 * For `npm install --global GIT-URL`, npm lets --global leak into its temporary clone. So the clone
 * gets no build tools, and is linked in place of the folder that the package is being unpacked into.
 */
function undoGlobalInstallOfClone() {
  const folder = join(process.env.npm_config_global_prefix ?? "", "lib", "node_modules");
  const link = join(folder, "tspack");
  if (!lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(link) !== root)
    return;
  const setAside = readdirSync(folder)
    .filter((name) => name.startsWith(".tspack-"))
    .map((name) => join(folder, name));
  if (setAside.length !== 1) return;
  unlinkSync(link);
  renameSync(setAside[0], link);
}

if (existsSync(join(root, "node_modules", "esbuild"))) {
  node("scripts/run-ts.js", "scripts/build.ts", "--types");
} else {
  if (root.includes("git-clone")) undoGlobalInstallOfClone();
  // This runs the present script again, with the tools in place.
  node(
    process.env.npm_execpath,
    "ci",
    "--include=dev",
    "--global=false",
    "--location=project",
    `--prefix=${root}`,
  );
}
