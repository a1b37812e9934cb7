import type { ProjectIntoView } from "../../modules/sources.ts";
import { TspackError } from "../../system/errors.ts";
import type { Context } from "../context.ts";

export function viewNamed(_context: Context, name: string): ProjectIntoView {
  throw new TspackError("NO_VIEW", `use_view needs an active environment with the view ${name}.`);
}
