import { credentialsOf, isRegistry, type Mirror } from "../../config/mirrors.ts";
import { TspackError } from "../../system/errors.ts";
import { isLoopback } from "../../system/is-loopback.ts";
import type { BinaryCache, CacheSettings } from "../binary-cache.ts";
import { adoptBaseImage, emptyBase } from "./base-image.ts";
import { fetchIndex, updateIndex } from "./index-image.ts";
import { hexOf } from "./manifest.ts";
import { readPackageImage, statementOf } from "./package-image.ts";
import { Push, type ImageParts } from "./push.ts";
import { checkImageTag, packageTag, parseReference, type ImageReference } from "./reference.ts";
import { Repository } from "./repository.ts";
import { RegistrySession } from "./session.ts";

/** What a push needs to make images that run. */
export interface ImageOptions extends Pick<ImageParts, "runModifications"> {
  readonly baseImage?: string;
  /** Names one more image, of all the roots. */
  readonly tag?: string;
  /** One that is at the base image's registry supplies the login for it. */
  readonly otherMirrors?: readonly Mirror[];
  readonly onTagged?: (image: string) => void;
}

/** The login is that of a mirror at the very same host and protocol, or none. */
function openRepository(
  { host, repository, protocol }: ImageReference,
  mirrors: readonly Mirror[],
  { network }: CacheSettings,
): Repository {
  const registries = mirrors.map((mirror) => ({ mirror, ...parseReference(mirror.url) }));
  const known = registries.find(
    (one) => one.host === host && one.protocol === (protocol ?? one.protocol),
  );
  const local = isLoopback(host.replace(/:\d+$/, "")) ? registries[0].protocol : "https";
  const { origin } = new URL(`${protocol ?? known?.protocol ?? local}://${host}`);
  const credentials = () => (known ? credentialsOf(known.mirror, network.variables ?? {}) : {});
  return new Repository(new RegistrySession(origin, credentials, network), repository);
}

/** A build cache in a container registry, in Spack's layout. */
export function openOciCache(
  mirror: Mirror,
  settings: CacheSettings,
  { baseImage, tag, otherMirrors = [], runModifications, onTagged }: ImageOptions = {},
): BinaryCache {
  if (mirror.view) {
    const message = `The mirror ${mirror.name} is a registry, whose index has no views.`;
    throw new TspackError("UNSUPPORTED", message, { hint: "Remove its view from mirrors.yaml." });
  }
  if (tag !== undefined) checkImageTag(tag);
  const repository = openRepository(parseReference(mirror.url), [mirror], settings);
  const base = baseImage === undefined ? undefined : parseReference(baseImage);
  const baseFor: ImageParts["baseFor"] = async (architecture) => {
    if (!base) return emptyBase(architecture);
    const source = openRepository(base, [mirror, ...otherMirrors.filter(isRegistry)], settings);
    return adoptBaseImage(source, base.version, architecture, repository);
  };

  return {
    async find(node, verify) {
      const image = await readPackageImage(repository, packageTag(node));
      if (!image) return undefined;
      const { layer, signature } = image;
      const statement = statementOf(node, layer);
      const said = await verify(signature ?? statement);
      if (said.trim() !== statement) {
        repository.damaged(packageTag(node), "its signature is that of another archive");
      }
      return {
        sha256: hexOf(layer.digest),
        size: layer.size,
        download: (path, onProgress) => repository.downloadBlob(layer.digest, path, onProgress),
      };
    },
    async push(request) {
      const push = new Push(repository, request, { baseFor, runModifications }, settings);
      await push.pushPackages();
      if (tag === undefined) return;
      await push.pushRoots(tag);
      onTagged?.(repository.describe(tag));
    },
    fetchIndex: (known) => fetchIndex(repository, known),
    updateIndex: () => updateIndex(repository, settings.warn),
  };
}
