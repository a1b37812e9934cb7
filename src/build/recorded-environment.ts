/* spack-build-env.txt: what tspack and the recipes set for a build, and nothing that it inherited. */
import { applyToValue, groupByVariable } from "../shell/apply.ts";
import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import { quote } from "../shell/quote.ts";
import { ENVIRONMENT_HEADER } from "../store/environment-record.ts";
import { isSecretName, type Redact } from "./secret-variables.ts";

export const settingsOf = (variables: Variables): EnvironmentModification[] =>
  Object.entries(variables).flatMap(([name, value]) =>
    value === undefined ? [] : { action: "set", name, value },
  );

/**
 * A script for a POSIX shell. A list that the build inherited and added to ends in the reader's own
 * entries: `export PATH=/wrapper"${PATH:+:$PATH}";`.
 */
export function recordedEnvironment(
  changes: readonly EnvironmentModification[],
  inherited: Variables,
  redact: Redact,
): string {
  const lines = [...groupByVariable(changes)].flatMap(([name, group]) => {
    const value = applyToValue(undefined, group);
    if (value === undefined || isSecretName(name) || !/^[A-Za-z_]\w*$/.test(name)) return [];
    const separators = group.map((change) => ("separator" in change ? change.separator : ""));
    const isExtended = inherited[name] && separators.every((each) => /^[:; ,]$/.test(each));
    const rest = isExtended ? `"\${${name}:+${separators[0]}$${name}}"` : "";
    return `export ${name}=${quote(redact(value))}${rest};\n`;
  });
  return ENVIRONMENT_HEADER + lines.sort().join("");
}
