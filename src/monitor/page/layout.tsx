/* The parts that every view is put together from. */
import type { ComponentChildren, VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Page } from "../api-types.ts";
import type { Loading } from "./api.ts";
import { TellingApart, type Named } from "./differences.tsx";
import { refined, type Route } from "./route.ts";

interface HeadingProperties {
  /** For the browser's tab, and for the heading unless there are children. */
  readonly title: string;
  readonly lead?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** A request may name a hundred packages. A click shows all of it. */
export const Clamped = ({ text }: { text: string }): VNode => (
  <span class="clamped" tabIndex={0}>
    {text}
  </span>
);

export function Heading({ title, lead, children }: HeadingProperties): VNode {
  useEffect(() => void (document.title = `${title} · tspack monitor`), [title]);
  return (
    <header class="heading">
      <h1>{children ?? <Clamped text={title} />}</h1>
      {lead && <p>{lead}</p>}
    </header>
  );
}

interface LoadedProperties<Value> {
  readonly from: Loading<Value>;
  readonly children: (value: Value) => ComponentChildren;
}

export const Loaded = <Value,>({ from, children }: LoadedProperties<Value>): VNode => (
  <>
    {from.error && (
      <p class="alert" role="alert">
        {from.error}
      </p>
    )}
    {from.value !== undefined
      ? children(from.value)
      : !from.error && <p class="loading">Loading…</p>}
  </>
);

/** Pairs without a value are left out. */
export const Facts = ({ of }: { of: Readonly<Record<string, ComponentChildren>> }): VNode => (
  <dl class="card facts">
    {Object.entries(of)
      .filter(([, value]) => value)
      .map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
  </dl>
);

/** By heading, what each item shows in that column. */
export type Columns<Item> = Readonly<Record<string, (item: Item) => ComponentChildren>>;

export function Table<Item>(properties: { items: readonly Item[]; columns: Columns<Item> }): VNode {
  const columns = Object.entries(properties.columns);
  const classOf = (heading: string): string =>
    `column-${heading.toLowerCase().replace(/\W/g, "-")}`;
  return (
    <div class="card scrolling list">
      <table>
        <thead>
          <tr>
            {columns.map(([heading]) => (
              <th class={classOf(heading)}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {properties.items.map((item) => (
            <tr>
              {columns.map(([heading, cell]) => (
                <td class={classOf(heading)} data-heading={heading}>
                  {cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface PagerProperties {
  readonly page: Page<unknown>;
  readonly linkTo: (cursor: string) => string;
}

export const Pager = ({
  page: { items, offset, total, previous, next },
  linkTo,
}: PagerProperties): VNode => (
  <nav class="pager" aria-label="Pages">
    <span>
      {(offset + 1).toLocaleString()}–{(offset + items.length).toLocaleString()} of{" "}
      {total.toLocaleString()}
    </span>
    {previous && <a href={linkTo("")}>First page</a>}
    {previous !== null && (
      <a rel="prev" href={linkTo(previous)}>
        Previous page
      </a>
    )}
    {next && (
      <a rel="next" href={linkTo(next)}>
        Next page
      </a>
    )}
  </nav>
);

interface ListProperties<Item> {
  readonly route: Route;
  readonly page: Page<Item>;
  readonly columns: Columns<Item>;
  /** Those that an item names. */
  readonly packagesOf?: (item: Item) => readonly Named[];
  /** How to get a first item. */
  readonly children: ComponentChildren;
}

export function PagedList<Item>({
  route,
  page,
  columns,
  packagesOf = () => [],
  children,
}: ListProperties<Item>): VNode {
  if (page.total === 0) {
    const isFiltered = Object.values(route.query).some(Boolean);
    return <div class="card empty">{isFiltered ? "Nothing matches these filters." : children}</div>;
  }
  if (page.items.length === 0)
    return (
      <div class="card empty">
        The list has become shorter. <a href={refined(route, {})}>First page</a>
      </div>
    );
  return (
    <TellingApart packages={page.items.flatMap(packagesOf)}>
      <Table items={page.items} columns={columns} />
      <Pager page={page} linkTo={(cursor) => refined(route, { cursor })} />
    </TellingApart>
  );
}
