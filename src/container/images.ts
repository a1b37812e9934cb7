import { didYouMean } from "../system/suggest.ts";
import type { ContainerSettings } from "./settings.ts";
import { OPERATING_SYSTEMS, type OperatingSystem } from "./systems.ts";

/** The images that the stages start from. */
export interface Images {
  readonly build: string;
  readonly final: string;
  /** Absent for the user's own images, which bring their compilers. */
  readonly system?: OperatingSystem;
}

const DEFAULT_SYSTEM = "ubuntu:22.04";
/** `$` admits a build argument. */
const IMAGE_NAME = /^[\w$][\w.:/@${}[\]-]*$/;

export function imagesOf({ images = {}, refuse }: ContainerSettings): Images {
  const { os = DEFAULT_SYSTEM, build, final } = images;
  if (build === undefined && final === undefined) {
    const names = Object.keys(OPERATING_SYSTEMS);
    if (!names.includes(os)) {
      const hint = didYouMean(os, names) ?? "`tspack containerize --list-os` lists them.";
      refuse(["images", "os"], `There is no recipe for the operating system "${os}".`, hint);
    }
    const system = OPERATING_SYSTEMS[os];
    return { system, build: system.buildImage ?? os, final: system.finalImage ?? os };
  }
  if (build === undefined || final === undefined || images.os !== undefined) {
    return refuse(["images"], "container:images takes either os, or both build and final.");
  }
  for (const [key, name] of Object.entries({ build, final })) {
    if (!IMAGE_NAME.test(name))
      refuse(["images", key], `${JSON.stringify(name)} is not the name of an image.`);
  }
  return { build, final };
}
