/* All that the page shows follows from the part of its address after "#", so any view can be linked. */
import { useEffect, useState } from "preact/hooks";

export type Query = Readonly<Record<string, string | undefined>>;

export interface Route {
  readonly section: string;
  readonly id: string | undefined;
  readonly query: Query;
}

export function pathTo(parts: readonly string[], query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : []));
  const search = new URLSearchParams(given).toString();
  return parts.map(encodeURIComponent).join("/") + (search && `?${search}`);
}

export const linkTo = (parts: readonly string[], query?: Query): string =>
  `#/${pathTo(parts, query)}`;

/** The same list with other filters, from its first page. */
export const refined = ({ section, query }: Route, changes: Query): string =>
  linkTo([section], { ...query, cursor: undefined, ...changes });

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function currentRoute(): Route {
  const [path, search] = location.hash.replace(/^#\/?/, "").split("?");
  const [section, id] = path.split("/").map(decoded);
  const query = Object.fromEntries(new URLSearchParams(search));
  return { section: section || "builds", id: id || undefined, query };
}

/** A list with one more filter. The filters that it has stay, if it is the one on show. */
export function narrowed(section: string, changes: Query): string {
  const route = currentRoute();
  return route.section === section && !route.id
    ? refined(route, changes)
    : linkTo([section], changes);
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}
