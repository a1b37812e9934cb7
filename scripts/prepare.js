// Builds the package after `npm ci`, before `npm pack`, and when it is installed from a git URL.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, realpathSync, unlinkSync } from "node:fs";
import { join, resolve } from "node:path";

const root = resolve(import.meta.dirname, "..");
const { npm_config_global: isGlobal, npm_config_prefix: prefix, npm_execpath: npm } = process.env;

/*
 * For `npm install --global GIT-URL`, npm lets --global leak into its temporary clone. That leaves
 * the clone without the tools that build it, and links it where the package is about to go.
 */
if (!existsSync(join(root, "node_modules", "esbuild"))) {
  const local = ["--global=false", "--location=project", `--prefix=${root}`];
  execFileSync(process.execPath, [npm, "ci", "--ignore-scripts", "--include=dev", ...local], {
    cwd: root,
    stdio: "inherit",
  });
} else if (isGlobal === "true" && root.includes("git-clone")) {
  const link = join(
    prefix ?? process.env.npm_config_global_prefix,
    "lib",
    "node_modules",
    "tspack",
  );
  if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(link) === root)
    unlinkSync(link);
}

execFileSync(process.execPath, ["scripts/run-ts.js", "scripts/build.ts", "--types"], {
  cwd: root,
  stdio: "inherit",
});
