import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { RecipeSession } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { LinkType, ViewDescription } from "./description.ts";
import { replaceView, requireReplaceable } from "./generations.ts";
import { leftOutOf } from "./left-out.ts";
import { type ViewAccess } from "./lock.ts";
import { placesOf, requireDistinctPlaces, type Member } from "./members.ts";
import { describeConflicts, planView, type ViewEntry } from "./plan.ts";
import { withPython } from "./python.ts";
import { runViewHook } from "./recipe-hooks.ts";
import { RECORD_NAME, type ViewRecord } from "./record.ts";
import { entriesIn, type MadeEntry } from "./retire.ts";
import { stampOf } from "./stamp.ts";
import { writeEntries } from "./write-entries.ts";

export interface ViewContents {
  /** Of two files at one path, the earlier member's is taken. */
  readonly members: readonly Member[];
  /** The members whose recipes add their own files. */
  readonly hooked: ReadonlySet<Member>;
  readonly record: ViewRecord;
  readonly prefixOf: (node: ConcreteSpec) => string;
  readonly openSession: (roots: readonly ConcreteSpec[]) => Promise<RecipeSession>;
}

function madeEntry({ kind, path }: ViewEntry, linkType: LinkType): MadeEntry {
  if (kind === "directory") return `d${path}`;
  return kind === "text" || (kind === "file" && linkType !== "symlink") ? `f${path}` : `l${path}`;
}

/** Writes an environment's view anew, and puts it in the old one's place in one step. */
export async function generateView(
  view: ViewDescription,
  contents: ViewContents,
  access: ViewAccess,
): Promise<void> {
  const { root, linkType } = view;
  const { members, hooked, record, prefixOf } = contents;
  requireReplaceable(root);
  requireDistinctPlaces(members, root);
  const plan = planView(members, (member) => view.linkDirectories && !hooked.has(member));
  for (const conflict of describeConflicts(plan.conflicts))
    access.warn(`File conflict in the view ${root}: ${conflict}. The first package's is used.`);
  const entries = withPython(plan.entries, members, { root, prefixOf });
  const leftOut = linkType === "copy" ? leftOutOf(members, prefixOf) : undefined;
  const settings = { linkType, places: placesOf(members, root), leftOut };
  const ownerOf = (entry: ViewEntry): Member | undefined =>
    "source" in entry && hooked.has(entry.owner) ? entry.owner : undefined;

  async function fill(directory: string): Promise<MadeEntry[] | undefined> {
    writeEntries(
      entries.filter((entry) => !ownerOf(entry)),
      directory,
      settings,
    );
    writeFileSync(join(directory, RECORD_NAME), JSON.stringify(record), { flag: "wx" });
    if (hooked.size === 0) return undefined;
    const session = await contents.openSession([...hooked].map(({ node }) => node));
    try {
      for (const member of hooked) {
        const own = entries.filter((entry) => ownerOf(entry) === member);
        writeEntries(
          await runViewHook(member, own, { view, members, directory }, session),
          directory,
          settings,
        );
      }
    } finally {
      await session.close();
    }
    return entriesIn(directory);
  }

  const planned = entries.map((entry) => madeEntry(entry, linkType));
  planned.push(`f${RECORD_NAME}`);
  let sources: Map<string, string> | undefined;
  function originOf(path: string): string | undefined {
    sources ??= new Map(
      entries.flatMap((one) => ("source" in one ? [[one.path, one.source]] : [])),
    );
    const source = sources.get(path);
    return source && `${root} ${source} ${stampOf(source)}`;
  }
  await replaceView(root, { planned, fill, originOf }, access);
}
