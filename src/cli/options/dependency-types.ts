import {
  DEPENDENCY_TYPES,
  isDependencyType,
  type DependencyType,
} from "../../spec/dependency-type.ts";
import { usageError } from "../../system/errors.ts";
import type { OptionDefinitions } from "../parser/command.ts";

export const dependencyTypeOption = {
  deptype: {
    type: "string",
    value: "TYPES",
    help: "Follow only these kinds of dependency, such as link,run",
  },
} as const satisfies OptionDefinitions;

export function dependencyTypesOf({
  deptype,
}: {
  readonly deptype: string | undefined;
}): readonly DependencyType[] {
  if (!deptype || deptype === "all") return DEPENDENCY_TYPES;
  const types = deptype.split(",");
  if (types.every(isDependencyType)) return types;
  throw usageError(
    `--deptype cannot be "${deptype}".`,
    `Use ${DEPENDENCY_TYPES.join(", ")}, several joined by commas, or all.`,
  );
}
