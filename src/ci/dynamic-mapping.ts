/* Asks a site's web service for the attributes of a job, such as how much memory it will need. */
import type { DynamicMapping } from "../config/schemas/ci.ts";
import { fromValue } from "../config/yaml/tree.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatSpec } from "../spec/format.ts";
import type { DownloadOptions } from "../system/download.ts";
import { messageOf, TspackError, type Warn } from "../system/errors.ts";
import { withoutCredentials } from "../system/public-url.ts";
import type { AskService } from "./job-attributes.ts";

const QUERY_FORMAT =
  "{name}@{version} {variants} arch={architecture}%{compiler.name}@{compiler.version}";

function skipPattern(text: string | undefined): RegExp | undefined {
  try {
    return text ? new RegExp(`^(?:${text})`) : undefined;
  } catch (error) {
    const message = `SPACK_CI_SKIP_DYNAMIC_MAPPING is not a pattern. ${messageOf(error)}`;
    throw new TspackError("INVALID_CONFIG", message);
  }
}

async function ask(
  mapping: DynamicMapping,
  node: ConcreteSpec,
  network: DownloadOptions,
): Promise<object> {
  const { HttpClient, HttpStatusError } = await import("../system/http-client.ts");
  const url = new URL(mapping.endpoint);
  url.search = `spec=${encodeURIComponent(formatSpec(node, QUERY_FORMAT))}`;
  const filled = (text: string): string =>
    text.replace(/\$\{?(\w+)\}?/g, (whole, name: string) => network.variables?.[name] ?? whole);
  const headers = Object.fromEntries(
    Object.entries(mapping.header ?? {}).map(([name, value]) => [name, filled(value)]),
  );
  const client = new HttpClient({
    ...network,
    timeoutSeconds: mapping.timeout ?? network.timeoutSeconds,
    insecure: mapping.verify_ssl === undefined ? network.insecure : !mapping.verify_ssl,
  });
  const answer = await client.send(url, { headers }, ({ statusCode, body }) => {
    if (statusCode !== 200) throw new HttpStatusError(statusCode);
    return body.json();
  });
  if (typeof answer === "object" && answer !== null && !Array.isArray(answer)) return answer;
  throw new Error("the answer is not a JSON object");
}

/** A service that fails only warns, as the other rules still give a job that can run. */
export function serviceAsker(network: DownloadOptions, warn: Warn): AskService {
  const skipped = skipPattern(network.variables?.SPACK_CI_SKIP_DYNAMIC_MAPPING);
  return async (mapping, node) => {
    const { name, endpoint, allow = [], require: required = [], ignore = [] } = mapping;
    if (name !== undefined && skipped?.test(name)) return undefined;
    const service = `The dynamic mapping ${name ?? withoutCredentials(endpoint)}`;
    const answer = await ask(mapping, node, network).catch((error: unknown) =>
      warn(`${service} gave no attributes: ${messageOf(error)}.`),
    );
    if (!answer) return undefined;
    const allowed = [...allow, ...required];
    const entries = Object.entries(answer).filter(
      ([key]) => !ignore.includes(key) && (allowed.length === 0 || allowed.includes(key)),
    );
    const missing = required.filter((key) => !entries.some(([given]) => given === key));
    if (missing.length > 0) warn(`${service} gave no ${missing.join(", ")} for ${node.name}.`);
    return fromValue(Object.fromEntries(entries));
  };
}
