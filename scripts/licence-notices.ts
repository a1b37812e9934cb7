import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { packageRoot } from "../src/system/package-root.ts";

const INTRODUCTION = `tspack's bundles hold copies of the libraries below, each under its own licence.
Each library that the command line loads is a chunk of its own in dist/cli.cjs, made from the package
of that name and version in the npm registry. To run another version, install it in a checkout of
tspack and run \`npm run build\`.`;

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  ) as Record<string, string>;
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** The notices of the packages that these bundled files come from. */
export function licenceNotices(files: Iterable<string>): string {
  const folders = [...files].flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].map((folder) => noticeOf(resolve(packageRoot, folder)));
  return `${[INTRODUCTION, ...new Set(notices.sort())].join(`\n\n${"=".repeat(80)}\n\n`)}\n`;
}
