/* One job of a GitLab pipeline, from the attributes that the rules gave it. */
import { entriesOf, nodeAt, textOf, toValue, type YamlNode } from "../config/yaml/tree.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatSpec } from "../spec/format.ts";
import { formatCommand } from "../system/process.ts";

export interface GitlabJob {
  readonly [key: string]: unknown;
  readonly tags?: readonly string[];
  readonly script?: readonly string[];
  readonly variables?: Readonly<Record<string, unknown>>;
}

const SCRIPTS = ["before_script", "script", "after_script"];
const LONGEST_NAME = 255;

const SPEC_VARIABLES = {
  DAG_HASH: "{hash}",
  PKG_NAME: "{name}",
  PKG_VERSION: "{version}",
  COMPILER_NAME: "{compiler.name}",
  COMPILER_VERSION: "{compiler.version}",
  ARCH: "{architecture}",
  VARIANTS: "{variants}",
};

/** GitLab would expand a lone `$` in a variable's value. */
export const literal = (text: string): string => text.replaceAll("$", "$$$$");

export function specVariables(node: ConcreteSpec): Record<string, string> {
  return Object.fromEntries(
    Object.entries(SPEC_VARIABLES).map(([name, format]) => [
      `SPACK_JOB_SPEC_${name}`,
      literal(formatSpec(node, format)),
    ]),
  );
}

/** The hash keeps names apart, so a name that is too long loses other parts. */
export function jobName({ name, version, hash }: ConcreteSpec, group: string | undefined): string {
  const label = `${name}@${version}`.slice(0, LONGEST_NAME - hash.length - 2);
  return `${label} /${hash}${group ? ` ${group}` : ""}`.slice(0, LONGEST_NAME);
}

/** `environmentFolder` takes the place of `{env_dir}` in the scripts. */
export function gitlabJob(attributes: YamlNode, environmentFolder: string): GitlabJob {
  const job = { ...(toValue(attributes) as Record<string, unknown>) };
  const folder = formatCommand(environmentFolder, []);
  for (const key of SCRIPTS.filter((name) => name in job)) {
    job[key] = [job[key]].flat(2).map((line) => String(line).replaceAll("{env_dir}", () => folder));
  }
  const variables = entriesOf(nodeAt(attributes, ["variables"]));
  if (variables.length === 0) return job;
  // GitLab refuses a boolean here.
  const texts = variables.map(({ key, value }) => [key, textOf(value) ?? toValue(value)] as const);
  return { ...job, variables: Object.fromEntries(texts) };
}
