/* The software bill of materials of an installation, in SPDX 2.3, where Spack keeps its own. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Source } from "../recipe/behaviour.ts";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { DependencyType } from "../spec/dependency-type.ts";
import { Version } from "../spec/version.ts";
import { withPublicUrls } from "../system/public-url.ts";
import { developmentPath } from "./development-path.ts";

export interface SbomFacts {
  readonly prefixOf: (node: ConcreteSpec) => string;
  readonly recipeOf: (node: ConcreteSpec) => RecipeMetadata | undefined;
  /** Where the package's own sources came from, if they were fetched. */
  readonly source?: Source;
}

interface SpdxPackage {
  readonly SPDXID: string;
  readonly [field: string]: unknown;
}

interface SpdxDocument {
  readonly documentNamespace: string;
  readonly packages: readonly SpdxPackage[];
}

const UNKNOWN = "NOASSERTION";
const RELATIONSHIPS: Readonly<Record<DependencyType, string>> = {
  link: "DEPENDENCY_OF",
  run: "RUNTIME_DEPENDENCY_OF",
  build: "BUILD_DEPENDENCY_OF",
  test: "TEST_DEPENDENCY_OF",
};

const sbomPath = (prefix: string): string => join(prefix, ".spack", "sbom", "spdx-2.3.json");

/** With the hash, since a graph may hold two builds of one version. */
const identifierOf = ({ name, version, hash }: ConcreteSpec): string =>
  `SPDXRef-PACKAGE-${name}-${version}-${hash}`.replace(/[^a-zA-Z0-9.-]/g, "-");

function readSbom(prefix: string): Partial<SpdxDocument> {
  try {
    return { ...(JSON.parse(readFileSync(sbomPath(prefix), "utf8")) as SpdxDocument) };
  } catch {
    return {};
  }
}

/** Whether a prefix has an SBOM of this very node, as one from a build cache does. */
export function hasSbom(node: ConcreteSpec, prefix: string): boolean {
  return String(readSbom(prefix).documentNamespace).endsWith(node.hash);
}

function declaredLicense(node: ConcreteSpec, recipe: RecipeMetadata | undefined): string {
  const applying = recipe?.licenses?.filter(({ when }) => node.satisfies(when)) ?? [];
  const names = [...new Set(applying.map(({ spec }) => spec))];
  const terms = names.map((name) => (names.length > 1 && name.includes(" ") ? `(${name})` : name));
  return terms.join(" AND ") || UNKNOWN;
}

function describe(node: ConcreteSpec, recipe?: RecipeMetadata, source?: Source): SpdxPackage {
  // A recipe says where its own builds come from, not the system's copy or a developer's.
  const declared =
    node.external || developmentPath(node)
      ? undefined
      : recipe?.versions.find(({ version }) => Version.parseRelease(version).equals(node.version));
  const pinned = node.variants.get("commit");
  const commit = typeof pinned === "string" ? pinned : declared?.commit;
  const archive = source?.kind === "url" ? source.urls.at(0) : declared?.url;
  const git = source?.kind === "git" ? source.url : declared?.git;
  const revision = commit ?? declared?.tag ?? declared?.branch ?? node.version.gitRef;
  const location =
    archive ?? (git && `git+${withPublicUrls(git)}${revision ? `@${revision}` : ""}`);
  const checksums = Object.entries({ SHA256: declared?.sha256, SHA1: commit }).flatMap(
    ([algorithm, checksumValue]) => (checksumValue ? { algorithm, checksumValue } : []),
  );
  return {
    SPDXID: identifierOf(node),
    name: node.name,
    versionInfo: node.version.toString(),
    supplier: recipe?.supplier ?? UNKNOWN,
    downloadLocation: location ? withPublicUrls(location) : UNKNOWN,
    homepage: recipe?.homepage && withPublicUrls(recipe.homepage),
    filesAnalyzed: false,
    licenseDeclared: declaredLicense(node, recipe),
    licenseConcluded: UNKNOWN,
    checksums: checksums.length > 0 ? checksums : undefined,
    comment: node.external ? "An external installation, not built from a recipe." : undefined,
  };
}

export function writeSbom(root: ConcreteSpec, prefix: string, facts: SbomFacts): void {
  const nodes = root.traverse();
  // What was recorded when a dependency was built stays true after its recipe has changed.
  const recorded = new Map(
    root.edges
      .flatMap(({ spec }) => (spec.external ? [] : (readSbom(facts.prefixOf(spec)).packages ?? [])))
      .map((entry) => [entry.SPDXID, entry]),
  );
  const packages = nodes.map(
    (node) =>
      recorded.get(identifierOf(node)) ??
      describe(node, facts.recipeOf(node), node === root ? facts.source : undefined),
  );
  const relationship = (spdxElementId: string, relationshipType: string, to: ConcreteSpec) => ({
    spdxElementId,
    relationshipType,
    relatedSpdxElement: identifierOf(to),
  });
  const dependencies = nodes.flatMap((node) =>
    node.edges.flatMap(({ spec, types }) =>
      types.map((type) => relationship(identifierOf(spec), RELATIONSHIPS[type], node)),
    ),
  );
  const document = {
    spdxVersion: "SPDX-2.3",
    dataLicense: "CC0-1.0",
    SPDXID: "SPDXRef-DOCUMENT",
    name: `${root.name}-${root.version}-${root.hash}`,
    documentNamespace: `https://spdx.org/spdxdocs/tspack-${root.hash}`,
    creationInfo: {
      created: new Date().toISOString().replace(/\.\d+Z$/, "Z"),
      creators: ["Tool: tspack"],
    },
    packages,
    relationships: [relationship("SPDXRef-DOCUMENT", "DESCRIBES", root), ...dependencies],
  };
  mkdirSync(dirname(sbomPath(prefix)), { recursive: true });
  writeFileSync(sbomPath(prefix), JSON.stringify(document));
}
