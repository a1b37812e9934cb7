/* A Dockerfile or a Singularity definition for an environment, and the files that it copies in. */
import { mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { templateDirectories } from "../modules/templates/directories.ts";
import { Templates } from "../modules/templates/templates.ts";
import type { Variables } from "../shell/modification.ts";
import { quote } from "../shell/quote.ts";
import { removeTree } from "../store/prefix-files.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import type { Warn } from "../system/errors.ts";
import { makeClosedFolder } from "../system/private-files.ts";
import { Carrier } from "./carry.ts";
import {
  installCommands,
  setUpCommands,
  STRIP_COMMANDS,
  systemPackages,
  toolCommands,
} from "./commands.ts";
import { FORMATS } from "./formats.ts";
import { imageManifest } from "./image-manifest.ts";
import { imagesOf } from "./images.ts";
import { copyNodeRuntime } from "./node-runtime.ts";
import { CONTEXT_FOLDER, IMAGE_PATHS } from "./paths.ts";
import { readContainerSettings } from "./settings.ts";
import { checkoutOf, copyTspack } from "./tspack-source.ts";
import type { SourceEnvironment } from "./source-environment.ts";

export interface RecipeRequest {
  readonly lastStage: "bootstrap" | "build" | "final";
  /** The repositories that are fetched only when asked for. */
  readonly publicRepositories: readonly string[];
  readonly variables: Variables;
  readonly warn: Warn;
}

const NODE_IMAGE = "node:22-slim";

/** Returns the recipe's text, and replaces the environment's CONTEXT_FOLDER. */
export async function prepareRecipe(
  environment: SourceEnvironment,
  { lastStage, publicRepositories, variables, warn }: RecipeRequest,
): Promise<string> {
  const settings = readContainerSettings(environment.manifestPath, warn);
  const format = FORMATS[settings.format ?? "docker"];
  const images = imagesOf(settings);
  const { system } = images;
  const checkout = await checkoutOf(settings, variables);
  const destination = join(environment.directory, CONTEXT_FOLDER);
  const folder = temporarySibling(destination);
  const carriedFolder = join(folder, "environment");
  // It holds copies of sources and recipes, which may be private.
  makeClosedFolder(folder);
  mkdirSync(carriedFolder);
  try {
    const carrier = new Carrier(environment, carriedFolder, warn);
    const manifest = imageManifest(environment, carrier, warn);
    const carried = readdirSync(carriedFolder).sort();
    const copyOf = (name: keyof typeof IMAGE_PATHS) => ({
      from: `${CONTEXT_FOLDER}/${name}`,
      to: IMAGE_PATHS[name],
    });
    const context = {
      paths: IMAGE_PATHS,
      render_phase: {
        bootstrap: system !== undefined || lastStage === "bootstrap",
        build: lastStage !== "bootstrap",
        final: lastStage === "final",
      },
      bootstrap: { image: images.build },
      build: { image: system ? "bootstrap" : images.build },
      run: { image: images.final },
      node_image: system && !system.node ? NODE_IMAGE : undefined,
      tool_commands: toolCommands(images),
      tspack_copies: [...(checkout ? [] : [copyOf("tspack")]), ...(system ? [] : [copyOf("node")])],
      set_up_commands: setUpCommands(checkout),
      os_package_update: settings.os_packages?.update ?? true,
      os_packages_build: systemPackages(settings, images, "build"),
      os_packages_final: systemPackages(settings, images, "final"),
      environment_copy: carried.length > 0 ? copyOf("environment") : undefined,
      carried: carried.map((name) => quote(name)).join(" "),
      secrets: [...carrier.secrets],
      depfile: settings.depfile ?? false,
      install_commands: installCommands(settings, publicRepositories),
      strip: settings.strip ?? true,
      strip_commands: STRIP_COMMANDS,
      ...format.context(settings, manifest),
    };
    const templates = new Templates(templateDirectories(environment.config));
    const recipe = templates.render(
      settings.template ?? format.template,
      context,
      environment.name,
    );
    if (!checkout) copyTspack(join(folder, "tspack"));
    // The user's image may have no Node, or an old one.
    if (!system) copyNodeRuntime(join(folder, "node"));
    removeTree(destination);
    renameSync(folder, destination);
    return `${recipe.trim()}\n`;
  } finally {
    removeTree(folder);
  }
}
