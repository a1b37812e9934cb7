import type { VNode } from "preact";
import type { Deployment, Page } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { Filters, SEARCH } from "../filters.tsx";
import { SpecLink } from "../labels.tsx";
import { Heading, Loaded, PagedList, type Columns } from "../layout.tsx";
import type { Route } from "../route.ts";

export const SWAP_COLUMNS: Columns<Deployment> = {
  "Built with": ({ builtWith }) => <SpecLink to={builtWith} />,
  "Deployed with": ({ deployedWith }) => <SpecLink to={deployedWith} />,
};

const COLUMNS: Columns<Deployment> = {
  Package: ({ spec }) => <SpecLink to={spec} />,
  ...SWAP_COLUMNS,
  "Original build": ({ buildSpec }) => <SpecLink to={buildSpec} />,
};

const FILTERS = [
  SEARCH,
  { name: "builtWith", label: "Built with", example: "zlib@1.2" },
  { name: "deployedWith", label: "Deployed with", example: "zlib@1.3:" },
];

export function DeploymentsView({ route }: { route: Route }): VNode {
  return (
    <>
      <Heading title="Splices" lead="What was built with one library and deployed with another." />
      <Filters route={route} filters={FILTERS} />
      <Loaded from={useApi<Page<Deployment>>(apiUrl(["deployments"], route.query))}>
        {(page) => (
          <PagedList
            route={route}
            page={page}
            columns={COLUMNS}
            packagesOf={({ builtWith, deployedWith }) => [builtWith, deployedWith]}
          >
            No spliced spec has been reported yet. Give <code>tspack splice</code> the option{" "}
            <code>--monitor</code>, or report one that is installed with
            <pre>tspack install --monitor /HASH</pre>
          </PagedList>
        )}
      </Loaded>
    </>
  );
}
