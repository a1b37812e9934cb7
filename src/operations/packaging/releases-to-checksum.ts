/* Which releases `checksum` takes, and from where. */
import type { WantedRelease } from "../../packaging/releases/download-release.ts";
import type { Findings } from "../../packaging/releases/find-releases.ts";
import { findRecipeReleases } from "../../packaging/releases/recipe-releases.ts";
import { sourcesOfVersions } from "../../packaging/releases/version-sources.ts";
import type { UrlSource } from "../../build/source-mirrors.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import type { VersionSet } from "../../spec/version-set.ts";
import { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import type { Context } from "../../context/context.ts";
import { noReleasesError, recipeAccessOf, searchOf } from "./recipe-access.ts";

export interface Choice {
  readonly named: readonly string[];
  readonly range: VersionSet;
  readonly latest: boolean;
  readonly preferred: boolean;
  readonly verify: boolean;
  readonly jobs: number | undefined;
}

export interface Candidate extends WantedRelease {
  /** What the recipe says about this version, if it can. */
  readonly source?: UrlSource;
}

export class ReleaseFinder {
  #findings: Promise<Findings> | undefined;

  constructor(
    private readonly context: Context,
    private readonly recipe: RecipeMetadata,
    private readonly choice: Choice,
  ) {}

  /** Whether the user has said which versions to take. */
  get isExplicit(): boolean {
    const { named, latest, preferred } = this.choice;
    return named.length > 0 || latest || preferred;
  }

  /** The recipe's spelling of a version that it declares. */
  declared(version: string): string | undefined {
    const wanted = Version.parseRelease(version);
    return this.recipe.versions.find((each) => Version.parse(each.version).equals(wanted))?.version;
  }

  /** The address at which a web page offers a version. */
  async linkTo(version: string): Promise<string | undefined> {
    const wanted = Version.parseRelease(version);
    return (await this.#search()).releases.find((each) =>
      Version.parseRelease(each.version).equals(wanted),
    )?.url;
  }

  /** Newest first. The recipe's own addresses lead, since an install will use those. */
  async candidates(): Promise<Candidate[]> {
    const { context, recipe } = this;
    const spellings = new Set(
      (await this.#versions()).map((version) => this.declared(version) ?? version),
    );
    const versions = newestFirst([...spellings].map((version) => ({ version }))).map(
      ({ version }) => version,
    );
    const answers = await sourcesOfVersions(
      versions.map((version) => [recipe, version]),
      await recipeAccessOf(context),
    );
    return versions.flatMap((version, index) => {
      const source = answers[index];
      if (source instanceof TspackError) return { version, urls: [] };
      if (source?.kind === "url" && source.manualDownload !== undefined) {
        throw new TspackError(
          "MANUAL_DOWNLOAD",
          `${recipe.name} needs a manual download. ${source.manualDownload}`,
          {
            hint: "Run sha256sum on the file.",
          },
        );
      }
      if (source?.kind === "url")
        return { version, urls: source.urls, fetchOptions: source.fetchOptions, source };
      if (!this.isExplicit) return [];
      throw new TspackError(
        "NO_CHECKSUM",
        `${recipe.name}@${version} is not a download, so it has no checksum.`,
      );
    });
  }

  #search(): Promise<Findings> {
    const { context, recipe, choice } = this;
    return (this.#findings ??= recipeAccessOf(context).then((access) =>
      findRecipeReleases(recipe, access, searchOf(context, choice.jobs)),
    ));
  }

  #inRange<Item extends { version: string }>(items: readonly Item[]): Item[] {
    return items.filter(({ version }) => this.choice.range.contains(Version.parse(version)));
  }

  async #remoteVersions(): Promise<string[]> {
    const findings = await this.#search();
    if (findings.releases.length === 0) throw noReleasesError(this.recipe.name, findings);
    return this.#inRange(findings.releases).map(({ version }) => version);
  }

  async #versions(): Promise<string[]> {
    const { named, latest, preferred, verify } = this.choice;
    const declared = this.#inRange(this.recipe.versions);
    if (!this.isExplicit)
      return verify ? declared.map(({ version }) => version) : this.#remoteVersions();
    const chosen = [
      latest ? (await this.#remoteVersions())[0] : undefined,
      preferred ? preferredVersion(declared)?.version : undefined,
    ];
    return [...named, ...chosen.filter((version) => version !== undefined)];
  }
}
