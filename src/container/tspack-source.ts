/* How tspack gets into an image. No package registry is needed for it. */
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Variables } from "../shell/modification.ts";
import { packageRoot } from "../system/package-root.ts";
import { withoutCredentials } from "../system/public-url.ts";
import { UNBUNDLED_LIBRARIES } from "../system/unbundled-libraries.ts";
import { copyTree } from "./copy-tree.ts";
import type { ContainerSettings } from "./settings.ts";

export interface Checkout {
  readonly url: string;
  readonly ref: string;
}

type Dependencies = Partial<Record<"dependencies" | "optionalDependencies", object>>;

const OWN_FILES = ["bin", "etc", "repos", "share", "package.json"];
/** In a checkout, dist also holds caches and type declarations. */
const BUILT_FILES = /\.cjs$|^recipe\.js$|NOTICES/;
/** Only a monitor's server loads libsql, and it is larger than all the rest. */
const LIBRARIES = UNBUNDLED_LIBRARIES.filter((name) => name !== "libsql");
const SPACK_ITSELF = /github\.com.spack\/spack(\.git)?\/?$/;
const COMMIT = /^[a-f\d]{40}$/;

/** Where Node finds a package from the folder `from`. */
function installedPackage(name: string, from: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return realpathSync(folder);
  return from === dirname(from) ? undefined : installedPackage(name, dirname(from));
}

/** Copies npm packages, and those that they need, from where Node finds them in `from`. */
export function copyLibraries(
  names: readonly string[],
  from: string,
  to: string,
  seen = new Set<string>(),
): void {
  for (const name of names) {
    const folder = installedPackage(name, from);
    if (folder === undefined || seen.has(name)) continue;
    seen.add(name);
    copyTree(folder, join(to, "node_modules", name));
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Dependencies;
    copyLibraries(
      Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
      folder,
      to,
      seen,
    );
  }
}

/** Copies the tspack that is running, with the libraries that its bundle leaves out. */
export function copyTspack(destination: string): void {
  const built = readdirSync(join(packageRoot, "dist")).filter((name) => BUILT_FILES.test(name));
  for (const name of [...OWN_FILES, ...built.map((file) => `dist/${file}`)])
    copyTree(join(packageRoot, name), join(destination, name));
  copyLibraries(LIBRARIES, packageRoot, destination);
}

/** The repository of tspack that `images:spack` names, if it names one. */
export async function checkoutOf(
  { images, refuse, warn }: ContainerSettings,
  variables: Variables,
): Promise<Checkout | undefined> {
  const keys = ["images", "spack"];
  const written = typeof images?.spack === "string" ? { ref: images.spack } : images?.spack;
  if (written?.url === undefined || SPACK_ITSELF.test(written.url)) {
    if (!["develop", "latest"].includes(written?.ref ?? "latest"))
      warn(keys, `The image gets this tspack, not Spack ${written?.ref}.`);
    return undefined;
  }
  const { url, ref = "HEAD", resolve_sha: resolves, verify } = written;
  if (/^https?:/.test(url) && withoutCredentials(url) !== url)
    refuse(keys, "This URL holds a login, which would stay in the image's history.");
  if (/^-|\s/.test(url) || /^-|\s/.test(ref)) refuse(keys, "This is not a git URL and revision.");
  if (!(resolves || verify) || COMMIT.test(ref)) return { url, ref };
  const { runGit } = await import("../system/git.ts");
  const { stdout } = await runGit(".", ["ls-remote", url, ref, `${ref}^{}`], { variables });
  const commits = new Map(
    stdout.split("\n").map((line) => line.split("\t").reverse() as [string, string]),
  );
  const commit =
    [`refs/tags/${ref}^{}`, `refs/tags/${ref}`, `refs/heads/${ref}`, ref]
      .map((name) => commits.get(name))
      .find(Boolean) ?? refuse(keys, `${url} has no branch or tag "${ref}".`);
  return { url, ref: resolves ? commit : ref };
}
