/* The selection and the filters stand after "#", so that a view can be reloaded and passed on. */
import { useEffect, useState } from "preact/hooks";

export interface View {
  /** The id of a package. */
  readonly selected: string | undefined;
  /** The types of dependency that are left out, with commas between. */
  readonly hidden: string;
  readonly implied: boolean;
}

function currentView(): View {
  const given = new URLSearchParams(location.hash.slice(1));
  const selected = given.get("package") ?? undefined;
  return { selected, hidden: given.get("hide") ?? "", implied: given.has("implied") };
}

export function show(changes: Partial<View>): void {
  const { selected, hidden, implied } = { ...currentView(), ...changes };
  const parts = Object.entries({
    package: selected ?? "",
    hide: hidden,
    implied: implied ? "1" : "",
  });
  location.hash = new URLSearchParams(parts.filter(([, value]) => value)).toString();
}

export function useView(): View {
  const [view, setView] = useState(currentView);
  useEffect(() => {
    const follow = (): void => setView(currentView());
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return view;
}
