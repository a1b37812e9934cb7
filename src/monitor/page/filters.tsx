import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { refined, type Route } from "./route.ts";

export interface Filter {
  /** The parameter of the API. */
  readonly name: string;
  readonly label: string;
  /** With these it is a menu, and without a text field. */
  readonly choices?: readonly string[];
  readonly example?: string;
}

export const SEARCH: Filter = {
  name: "search",
  label: "Search",
  example: "name@version, hash, date or text",
};

const TYPING_PAUSE_MILLISECONDS = 250;

function TextFilter({ route, filter }: { route: Route; filter: Filter }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number | undefined>(undefined);
  const latest = useRef(route);
  latest.current = route;
  const value = route.query[filter.name] ?? "";
  // The field is left alone while someone types in it, as the address lags behind.
  useEffect(() => {
    const field = input.current;
    if (field && !timer.current && field.value.trim() !== value) field.value = value;
  }, [value]);
  useEffect(() => () => clearTimeout(timer.current), []);
  function onInput(): void {
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => {
      timer.current = undefined;
      location.replace(refined(latest.current, { [filter.name]: input.current?.value.trim() }));
    }, TYPING_PAUSE_MILLISECONDS);
  }
  return (
    <input
      ref={input}
      type="search"
      name={filter.name}
      placeholder={filter.example}
      onInput={onInput}
    />
  );
}

function MenuFilter({ route, filter }: { route: Route; filter: Filter }): VNode {
  const { name, choices = [] } = filter;
  const value = route.query[name] ?? "";
  return (
    <select
      name={name}
      value={value}
      onChange={({ currentTarget }) =>
        location.assign(refined(route, { [name]: currentTarget.value }))
      }
    >
      <option value="">any</option>
      {[...new Set([...choices, value])].filter(Boolean).map((choice) => (
        <option value={choice}>{choice}</option>
      ))}
    </select>
  );
}

/** A filter in the address that has no field here is shown as a chip that removes it. */
export function Filters({ route, filters }: { route: Route; filters: readonly Filter[] }): VNode {
  const others = Object.entries(route.query).filter(
    ([name, value]) => value && name !== "cursor" && !filters.some((one) => one.name === name),
  );
  return (
    <div class="filters" role="search">
      {filters.map((filter) => (
        <label key={filter.name}>
          {filter.label}
          {filter.choices ? (
            <MenuFilter route={route} filter={filter} />
          ) : (
            <TextFilter route={route} filter={filter} />
          )}
        </label>
      ))}
      {others.map(([name, value]) => (
        <a class="chip" title="Remove this filter" href={refined(route, { [name]: undefined })}>
          <span>
            {name}: <b>{value}</b>
          </span>
          ×
        </a>
      ))}
    </div>
  );
}
