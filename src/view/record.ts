/* What a view says of itself, so that checking it and activating it read one small file. */
import { readFileSync } from "node:fs";
import type { Config } from "../config/config.ts";
import type { InputsRecord } from "../recipe/hook-inputs.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { ViewDescription } from "./description.ts";

/** Spack takes a folder with this file for a view, and replaces one whose contents it does not know. */
export const RECORD_NAME = ".spack-view";

export interface ViewRecord {
  /** The view's description and the search paths that config asks for. */
  readonly settings: string;
  /** The installations that it was made of. */
  readonly installations: string;
  /** What activating it does, less what hooks take from a user's session. */
  readonly modifications?: readonly EnvironmentModification[];
  /** While these are unchanged, that is all. Absent if a hook has to run for each user. */
  readonly inputs?: InputsRecord;
}

export const viewSettingsText = (view: ViewDescription, config: Config): string =>
  JSON.stringify([view, config.get("modules").prefix_inspections]);

export function readViewRecord(root: string): ViewRecord | undefined {
  try {
    const record = JSON.parse(readFileSync(`${root}/${RECORD_NAME}`, "utf8")) as ViewRecord;
    return typeof record.settings === "string" ? record : undefined;
  } catch {
    return undefined;
  }
}
