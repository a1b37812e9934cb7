import { useEffect, useState } from "preact/hooks";
import { API_PREFIX } from "../vocabulary.ts";
import { pathTo, type Query } from "./route.ts";

export interface Loading<Value> {
  /** The latest that came. It stays while another is on its way, so that lists do not flicker. */
  readonly value?: Value;
  readonly error?: string;
}

const REFRESH_MILLISECONDS = 5000;

const { timeZone } = Intl.DateTimeFormat().resolvedOptions();

/** Relative, so that the page works below any path of a reverse proxy. */
export const apiUrl = (parts: readonly string[], query?: Query): string =>
  `${API_PREFIX}/${pathTo(parts, query?.search ? { ...query, timeZone } : query)}`;

async function load(url: string, signal: AbortSignal): Promise<unknown> {
  const response = await fetch(url, { signal }).catch(() => {
    throw new Error("The monitor does not answer.");
  });
  const isJson = response.headers.get("content-type")?.startsWith("application/json");
  const body: unknown = await (isJson ? response.json() : response.text());
  if (response.ok) return body;
  const reason = (body as { error?: { message: string } }).error?.message;
  throw new Error(reason ?? `The server answered with status ${response.status}.`);
}

/** What the API has at `url`, asked for again every few seconds unless it cannot change. An empty one is not asked for. */
export function useApi<Value>(url: string, { isFinal = false } = {}): Loading<Value> {
  const [state, setState] = useState<Loading<Value>>({});
  useEffect(() => {
    if (!url) return;
    const stop = new AbortController();
    let timer: number | undefined;
    async function refresh(isFirst: boolean): Promise<void> {
      try {
        if (isFirst || !document.hidden)
          setState({ value: (await load(url, stop.signal)) as Value });
        if (isFinal) return;
      } catch (cause) {
        const error = (cause as Error).message;
        if (!stop.signal.aborted) setState((old) => (isFirst ? { error } : { ...old, error }));
      }
      if (stop.signal.aborted) return;
      timer = window.setTimeout(() => void refresh(false), REFRESH_MILLISECONDS);
    }
    void refresh(true);
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [url, isFinal]);
  return state;
}
