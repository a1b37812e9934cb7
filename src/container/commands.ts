/* The shell commands of the stages, which both formats share. Each list stops at a failure. */
import { quote } from "../shell/quote.ts";
import type { Images } from "./images.ts";
import { IMAGE_PATHS } from "./paths.ts";
import type { ContainerSettings } from "./settings.ts";
import { PACKAGE_MANAGERS, type PackageManager } from "./systems.ts";
import type { Checkout } from "./tspack-source.ts";

export interface SystemPackages extends PackageManager {
  /** Quoted for the shell. */
  readonly list: readonly string[];
  readonly commands: readonly string[];
}

const OLD_GLIBC_NODE =
  "https://unofficial-builds.nodejs.org/download/release/v20.19.0/node-v20.19.0-linux-x64-glibc-217.tar.gz";

function installing(
  manager: PackageManager,
  names: readonly string[],
  updates: boolean,
  preparation?: string,
): SystemPackages {
  const list = names.flatMap((name) => name.match(/\S+/g) ?? []).map((name) => quote(name));
  const { update, install, clean } = manager;
  const commands = [preparation, updates && update, `${install} ${list.join(" ")}`, clean];
  return { ...manager, list, commands: commands.filter((one) => typeof one === "string") };
}

export function systemPackages(
  { os_packages: packages, refuse }: ContainerSettings,
  { system }: Images,
  stage: "build" | "final",
): SystemPackages | undefined {
  const names = packages?.[stage];
  if (!packages || !names?.length) return undefined;
  const manager =
    packages.command ??
    system?.packageManager ??
    refuse(
      ["os_packages"],
      "The package manager of your own images is not known.",
      "Name it in container:os_packages:command.",
    );
  return installing(PACKAGE_MANAGERS[manager], names, packages.update ?? true, system?.preparation);
}

/** Gives a bare operating system its compilers and tools. */
export function toolCommands({ system }: Images): readonly string[] {
  if (!system) return [];
  const { packageManager, tools, preparation, node } = system;
  const { commands } = installing(PACKAGE_MANAGERS[packageManager], [tools], true, preparation);
  if (node !== "old-glibc") return commands;
  const unpack = `tar -xz --strip-components=1 -C ${IMAGE_PATHS.node}`;
  return [...commands, `mkdir ${IMAGE_PATHS.node}`, `curl -fsSL ${OLD_GLIBC_NODE} | ${unpack}`];
}

/** Makes the commands `tspack` and `spack`, from the copied files or from a repository. */
export function setUpCommands(checkout: Checkout | undefined): string[] {
  const { tspack, node } = IMAGE_PATHS;
  const link = `sh ${tspack}/share/spack/container-setup.sh ${tspack} ${node}`;
  if (!checkout) return [link];
  const notTspack = "images:spack:url must name a repository of tspack, not of Spack.";
  return [
    `git init --quiet ${tspack}`,
    `cd ${tspack}`,
    `git fetch --depth 1 ${quote(checkout.url)} ${quote(checkout.ref)}`,
    "git checkout --quiet FETCH_HEAD",
    `{ test -f bin/tspack || { echo ${quote(notTspack)} >&2; false; }; }`,
    `PATH="$PATH:${node}/bin" npm ci`,
    link,
  ];
}

export function installCommands(
  { depfile }: ContainerSettings,
  publicRepositories: readonly string[],
): string[] {
  const install = depfile
    ? ["tspack -e . concretize", "tspack -e . env depfile -o Makefile", 'make -j "$(nproc)"']
    : ["tspack -e . install --fail-fast"];
  return [
    `cd ${IMAGE_PATHS.environment}`,
    ...publicRepositories.map((name) => `tspack -e . repo update ${quote(name)}`),
    ...install,
    "tspack -e . gc -y",
  ];
}

/** Libraries keep the symbols that linking needs. Scripts make strip fail, which does no harm. */
export const STRIP_COMMANDS = [
  "strip --version > /dev/null",
  `{ find ${IMAGE_PATHS.store} -type f \\( -perm -u+x -o -name '*.so*' -o -name '*.a' \\) ` +
    "-exec strip --strip-unneeded {} + 2> /dev/null || true; }",
];
