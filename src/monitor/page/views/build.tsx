import type { VNode } from "preact";
import type { BuildDetails } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import {
  counted,
  duration,
  jobText,
  lengthOf,
  localTime,
  timeTaken,
  withShortPaths,
} from "../format.ts";
import { PackageName, Status, Tags } from "../labels.tsx";
import { Clamped, Facts, Heading, Loaded } from "../layout.tsx";
import { linkTo, type Route } from "../route.ts";
import { Explanation, whyNoLog } from "./explanation.tsx";
import { Log } from "./log.tsx";

type OfBuild = { readonly build: BuildDetails };

const lineLink = ({ id }: BuildDetails, line: number | undefined): string | undefined =>
  line === undefined ? undefined : linkTo(["builds", id], { line: String(line) });

const Phases = ({ build }: OfBuild): VNode => (
  <section class="phases" aria-label="Phases">
    {build.phases.map((phase) => (
      <a
        class={phase.status}
        style={{ flexGrow: lengthOf(phase) }}
        href={lineLink(build, phase.line)}
      >
        <b>{phase.name}</b>
        <span>{duration(lengthOf(phase))}</span>
      </a>
    ))}
  </section>
);

const Diagnostics = ({ build }: OfBuild): VNode => (
  <>
    <h2>
      {counted(build.errors, "error")}, {counted(build.warnings, "warning")}
    </h2>
    <div class="card diagnostics">
      {build.diagnostics
        .toSorted((a, b) => a.severity.localeCompare(b.severity))
        .map(({ severity, line, text }) => (
          <a href={lineLink(build, line)} title={text}>
            <Status status={severity} />
            <span class="muted">line {line}</span>
            <code>{withShortPaths(text)}</code>
          </a>
        ))}
    </div>
  </>
);

function BuildLog({ build, line }: OfBuild & { readonly line: number | undefined }): VNode {
  const url = apiUrl(["builds", build.id, "log"]);
  const log = useApi<string>(url, { isFinal: true });
  const { diagnostics, cause } = build;
  const causeLine = diagnostics.findLast(({ text }) => cause?.startsWith(text.trim()))?.line;
  return (
    <>
      <h2>
        Log <a href={url}>plain text</a>
      </h2>
      <Loaded from={log}>
        {(text) => (
          <Log
            text={text}
            diagnostics={diagnostics}
            focus={line ?? causeLine}
            wasChosen={line !== undefined}
          />
        )}
      </Loaded>
    </>
  );
}

function factsOf(build: BuildDetails): Parameters<typeof Facts>[0]["of"] {
  const { hash, name, host, run, tags, startedAt } = build;
  return {
    Compiler: build.compiler,
    Architecture: build.architecture,
    From: build.origin,
    Host: <a href={linkTo(["builds"], { host })}>{host}</a>,
    "Ran as": build.job && jobText(build.job),
    Started: localTime(startedAt),
    Took: timeTaken(build),
    Tags: tags.length > 0 && <Tags tags={tags} />,
    See: (
      <span class="links">
        <a href={linkTo(["runs", run])}>timeline</a>
        {hash && <a href={linkTo(["specs", hash])}>spec</a>}
        <a href={linkTo(["builds"], { name })}>history</a>
      </span>
    ),
  };
}

export function BuildView({ id, route }: { id: string; route: Route }): VNode {
  return (
    <Loaded from={useApi<BuildDetails>(apiUrl(["builds", id]))}>
      {(build) => (
        <>
          <Heading
            title={build.name}
            lead={
              <code>
                <Clamped text={build.spec} />
              </code>
            }
          >
            <PackageName of={build} /> <Status status={build.status} />
          </Heading>
          <Facts of={factsOf(build)} />
          {build.phases.length > 0 && <Phases build={build} />}
          <Explanation build={build} />
          {build.diagnostics.length > 0 && <Diagnostics build={build} />}
          {build.hasLog ? (
            <BuildLog build={build} line={Number(route.query.line) || undefined} />
          ) : (
            <>
              <h2>No log</h2>
              <p class="muted no-log">{whyNoLog(build)}</p>
            </>
          )}
        </>
      )}
    </Loaded>
  );
}
