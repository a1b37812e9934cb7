import type { VNode } from "preact";
import type { AnalysisFile, Build, Deployment, Page, SpecDetails } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { TellingApart } from "../differences.tsx";
import { fileSize } from "../format.ts";
import { PackageName, SpecLink, Time } from "../labels.tsx";
import { Facts, Heading, Loaded, Table, type Columns } from "../layout.tsx";
import { BUILD_COLUMNS } from "./builds.tsx";
import { SWAP_COLUMNS } from "./deployments.tsx";

interface PartProperties<Item> {
  readonly title: string;
  readonly items: readonly Item[] | undefined;
  readonly columns: Columns<Item>;
}

const Part = <Item,>({ title, items, columns }: PartProperties<Item>): VNode | null =>
  items?.length ? (
    <>
      <h2>{title}</h2>
      <Table items={items} columns={columns} />
    </>
  ) : null;

const DEPENDENCY_COLUMNS: Columns<SpecDetails["dependencies"][number]> = {
  Package: (dependency) => <SpecLink to={dependency} />,
  "Needed to": ({ types }) => types.join(", "),
};

const analysisColumns = (hash: string): Columns<AnalysisFile> => ({
  Analyzer: ({ analyzer }) => <b>{analyzer}</b>,
  File: ({ analyzer, path }) => (
    <a class="link" href={apiUrl(["specs", hash, "analyses", analyzer, path])}>
      {path}
    </a>
  ),
  Size: ({ size }) => fileSize(size),
  Analyzed: ({ analyzedAt }) => <Time at={analyzedAt} />,
});

export function SpecView({ id: hash }: { id: string }): VNode {
  const builds = useApi<Page<Build>>(apiUrl(["builds"], { hash })).value;
  const swaps = useApi<Page<Deployment>>(apiUrl(["deployments"], { spec: `/${hash}` })).value;
  return (
    <Loaded from={useApi<SpecDetails>(apiUrl(["specs", hash]))}>
      {(spec) => (
        <>
          <Heading title={spec.name} lead={<code>{spec.spec}</code>}>
            <PackageName of={spec} />
          </Heading>
          <Facts
            of={{
              Hash: <code>{hash}</code>,
              Architecture: spec.architecture,
              External: spec.external,
              "Spliced from": spec.buildSpec && <SpecLink to={spec.buildSpec} />,
              Graph: <a href={apiUrl(["specs", hash, "spec.json"])}>spec.json</a>,
            }}
          />
          <TellingApart
            packages={swaps?.items.flatMap((swap) => [swap.builtWith, swap.deployedWith]) ?? []}
          >
            <Part title="Splices" items={swaps?.items} columns={SWAP_COLUMNS} />
          </TellingApart>
          <Part title="Builds" items={builds?.items} columns={BUILD_COLUMNS} />
          <Part title="Analyzer results" items={spec.analyses} columns={analysisColumns(hash)} />
          <Part title="Dependencies" items={spec.dependencies} columns={DEPENDENCY_COLUMNS} />
        </>
      )}
    </Loaded>
  );
}
