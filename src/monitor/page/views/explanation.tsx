/* What a build's page says in words: why it ended as it did, and why it has no log. */
import type { VNode } from "preact";
import type { BuildDetails } from "../../api-types.ts";
import { LONGEST_SILENCE_MILLISECONDS, SOLVE_PHASE } from "../../vocabulary.ts";
import { duration, endOf, localTime } from "../format.ts";
import { Blockers } from "../labels.tsx";
import { linkTo } from "../route.ts";

type OfBuild = { readonly build: BuildDetails };

function Failure({ build: { failedPhase, cause, failure, error } }: OfBuild): VNode {
  const repeatsError = error?.replace(/\s+/g, " ").includes(cause ?? "");
  const filter = { phase: failedPhase ?? undefined, failure: failure ?? undefined };
  return (
    <section class="card explanation failed">
      <header>
        <h2>Failed in {failedPhase}</h2>
        <a href={linkTo(["builds"], filter)}>Builds with this error</a>
      </header>
      {!repeatsError && <pre>{cause}</pre>}
      {error && <pre class={repeatsError ? "" : "muted"}>{error}</pre>}
    </section>
  );
}

const Lost = ({ build }: OfBuild): VNode => (
  <p class="card explanation">
    Its install on {build.host} was last heard of at {localTime(endOf(build))}, and then not for{" "}
    {duration(LONGEST_SILENCE_MILLISECONDS)}. Either it was killed, or it could not reach the
    monitor. In that case <code>tspack monitor upload</code> on {build.host} sends what it saved.
    {build.job &&
      " Its job does not depend on that: run the same command again to report how it goes on."}
  </p>
);

const Detached = ({ build: { host, hash } }: OfBuild): VNode => (
  <p class="card explanation">
    The install on {host} left this job to the scheduler. Run the same command again there, with{" "}
    <code>--monitor</code>, to report how it goes on. If the job has failed, that starts{" "}
    <a href={linkTo(["builds"], { hash: hash ?? undefined })}>another build</a>.
  </p>
);

export function Explanation({ build }: OfBuild): VNode | null {
  const { status, error, blockedBy } = build;
  if (status === "failed") return <Failure build={build} />;
  if (status === "lost") return <Lost build={build} />;
  if (status === "detached") return <Detached build={build} />;
  return error ? (
    <p class="card explanation">
      {error}{" "}
      {blockedBy.length > 0 && (
        <>
          The cause: <Blockers of={blockedBy} />.
        </>
      )}
    </p>
  ) : null;
}

export function whyNoLog({
  whyNoLog: reported,
  status,
  origin,
  failedPhase,
}: BuildDetails): string {
  if (reported) return reported;
  if (status === "running") return "A log is sent when its build ends.";
  if (status === "lost" || status === "detached")
    return "A log is sent when its build ends, and no end has been reported.";
  if (status === "skipped") return "The build never started.";
  if (failedPhase === SOLVE_PHASE) return "The request was not solved, so nothing was built.";
  if (origin === "cache") return "Nothing was compiled: the files come from a build cache.";
  if (origin === "splice")
    return "Nothing was compiled: a splice copies the files of another build.";
  return status === "succeeded" ? "Its install sent none." : "It ended before it wrote one.";
}
