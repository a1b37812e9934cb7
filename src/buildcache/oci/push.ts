/* Each package becomes one layer, which every image that needs the package shares. */
import { applyModifications } from "../../shell/apply.ts";
import type { EnvironmentModification } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import type { CacheSettings, PushRequest } from "../binary-cache.ts";
import { architectureOf, type BaseImage } from "./base-image.ts";
import { digestOf, OCI_TYPES } from "./manifest.ts";
import {
  describePackage,
  PACKAGE_KEYS,
  readPackageImage,
  type PackageImage,
  type PackageLayer,
} from "./package-image.ts";
import { packageTag } from "./reference.ts";
import type { Repository } from "./repository.ts";

export interface ImageParts {
  readonly baseFor: (architecture: string) => Promise<BaseImage>;
  readonly runModifications?: (
    roots: readonly ConcreteSpec[],
  ) => Promise<readonly EnvironmentModification[]>;
}

type Stored = Pick<PackageImage, "layer" | "signature">;

export const PARALLEL_REQUESTS = 8;
/** Docker cannot stack more. */
const LAYER_LIMIT = 125;
const DEFAULT_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

/** Dependencies first, since readers take the last layer for the package's own. */
const membersOf = (roots: readonly ConcreteSpec[]): ConcreteSpec[] =>
  traverseNodes(roots, { types: ["link", "run"], order: "post" }).filter((node) => !node.external);

/** One push to a repository. */
export class Push {
  readonly #stored = new Map<string, Promise<Stored | undefined>>();
  readonly #bases = new Map<string, Promise<BaseImage>>();

  constructor(
    private readonly repository: Repository,
    private readonly request: PushRequest,
    private readonly parts: ImageParts,
    private readonly settings: CacheSettings,
  ) {}

  async pushPackages(): Promise<void> {
    const { repository, request } = this;
    const locationOf = (node: ConcreteSpec): string => repository.describe(packageTag(node));
    // What would fail every package alike, such as the connection or the base image, fails here once.
    const stored = await mapConcurrently(request.nodes, PARALLEL_REQUESTS, (node) =>
      this.#storedOf(node),
    );
    const absent = new Set(request.nodes.filter((_, at) => !stored[at]).map(({ hash }) => hash));
    // An image that was made while a dependency was absent lacks its layer, and cannot run.
    const isWhole = (node: ConcreteSpec): boolean =>
      membersOf([node]).every(({ hash }) => !absent.has(hash));
    const wanted = request.nodes.filter(
      (node, at) => request.force || !isWhole(node) || (request.sign && !stored[at]?.signature),
    );
    for (const node of wanted) await this.#baseOf(node);
    for (const node of request.nodes) {
      if (!wanted.includes(node)) request.report({ node, status: "present" });
    }

    const failed = new Set<ConcreteSpec>();
    const forEach = (work: (node: ConcreteSpec) => Promise<void>): Promise<unknown> =>
      mapConcurrently(wanted, PARALLEL_REQUESTS, async (node) => {
        try {
          if (!failed.has(node)) await work(node);
        } catch (error) {
          this.settings.network.signal?.throwIfAborted();
          if (hasErrorCode(error, "REGISTRY_DENIED", "CREDENTIAL_MISSING")) throw error;
          failed.add(node);
          request.report({ node, status: "failed", error });
        }
      });
    const uploaded = new Map<ConcreteSpec, PackageLayer>();
    await forEach((node) =>
      request.withArchive(
        node,
        async ({ path, size, sha256, tarSha256 }) => {
          const layer = { digest: `sha256:${sha256}`, size, diffId: `sha256:${tarSha256}` };
          await repository.putBlob(layer.digest, { path, size });
          uploaded.set(node, layer);
          this.#stored.set(node.hash, Promise.resolve({ layer }));
        },
        "layer",
      ),
    );
    await forEach(async (node) => {
      const layer = uploaded.get(node) as PackageLayer;
      const description = await describePackage(node, layer, request.sign);
      await this.#putImage(packageTag(node), [node], description);
      request.report({ node, status: "pushed", location: locationOf(node) });
    });
  }

  /** Tags one image that holds all the roots, and all that they need to run. */
  async pushRoots(tag: string): Promise<void> {
    const { roots } = this.request;
    const refuse = (problem: string, hint: string): never => {
      throw new TspackError("CANNOT_TAG", `Cannot make the image ${tag}: ${problem}.`, { hint });
    };
    const members = membersOf(roots);
    if (members.length === 0) refuse("it would hold no package", "Externals are never pushed.");
    if (new Set(members.map(architectureOf)).size > 1)
      refuse("its packages are for several architectures", "Tag one image for each.");
    for (const node of members) {
      if (!(await this.#storedOf(node)))
        refuse(`${node.name}@${node.version} is not in the registry`, "Push it too.");
    }
    const count = members.length + (await this.#baseOf(roots[0])).layers.length;
    if (count > LAYER_LIMIT) {
      this.settings.warn(`${tag} has ${count} layers, but Docker runs ${LAYER_LIMIT} at most.`);
    }
    await this.#putImage(tag, roots, {});
  }

  #storedOf(node: ConcreteSpec): Promise<Stored | undefined> {
    // Some registries deny all reading of a repository until a push has made it.
    const isAbsent = (error: unknown): boolean =>
      hasErrorCode(error, "BAD_IMAGE", "REGISTRY_DENIED");
    const stored =
      this.#stored.get(node.hash) ??
      readPackageImage(this.repository, packageTag(node)).then(
        (image) => image && { layer: image.layer, signature: image.signature },
        (error: unknown) => (isAbsent(error) ? undefined : Promise.reject(error)),
      );
    this.#stored.set(node.hash, stored);
    return stored;
  }

  #baseOf(node: ConcreteSpec): Promise<BaseImage> {
    const architecture = architectureOf(node);
    const base = this.#bases.get(architecture) ?? this.parts.baseFor(architecture);
    this.#bases.set(architecture, base);
    return base;
  }

  async #variablesOf(roots: readonly ConcreteSpec[], { config }: BaseImage): Promise<string[]> {
    const variables: Record<string, string> = { PATH: DEFAULT_PATH };
    for (const entry of config.config?.Env ?? []) {
      const [name, ...value] = entry.split("=");
      variables[name] = value.join("=");
    }
    const changes = (await this.parts.runModifications?.(roots)) ?? [];
    return Object.entries(applyModifications(variables, changes)).map((pair) => pair.join("="));
  }

  async #putImage(tag: string, roots: readonly ConcreteSpec[], description: object): Promise<void> {
    const base = await this.#baseOf(roots[0]);
    const layers: (PackageLayer & { label: string })[] = [];
    for (const node of membersOf(roots)) {
      const layer = (await this.#storedOf(node))?.layer;
      if (layer) layers.push({ ...layer, label: `${node.name}@${node.version}/${node.hash}` });
    }
    const { config, rootfs, history } = base.config;
    const inherited = Object.entries(base.config).filter(([key]) => !PACKAGE_KEYS.test(key));
    const contents = Buffer.from(
      JSON.stringify({
        ...Object.fromEntries(inherited),
        config: { ...config, Env: await this.#variablesOf(roots, base) },
        rootfs: {
          type: "layers",
          diff_ids: [...(rootfs?.diff_ids ?? []), ...layers.map(({ diffId }) => diffId)],
        },
        // Tools pair the entries of a history with the layers.
        history: history && [...history, ...layers.map(({ label }) => ({ comment: label }))],
        ...description,
      }),
    );
    const { types } = base;
    const digest = digestOf(contents);
    await this.repository.putBlob(digest, contents);
    const summary = roots.map(({ name, version }) => `${name}@${version}`).join(" ");
    await this.repository.putManifest(tag, {
      schemaVersion: 2,
      mediaType: types.manifest,
      config: { mediaType: types.config, digest, size: contents.length },
      layers: [
        ...base.layers,
        ...layers.map(({ digest, size }) => ({ mediaType: types.layer, digest, size })),
      ],
      annotations:
        types === OCI_TYPES ? { "org.opencontainers.image.description": summary } : undefined,
    });
  }
}
