import { readHostFacts, type HostFacts } from "../system/host-facts.ts";
import { hostOs } from "./host-os.ts";
import { hostTarget } from "./host-target.ts";
import type { Spec } from "./spec.ts";

export interface Host {
  readonly platform: string;
  readonly os: string;
  readonly target: string;
}

export function detectHost(facts: HostFacts = readHostFacts()): Host {
  const { platform, machine, cpuInfo } = facts;
  return { platform, os: hostOs(facts), target: hostTarget(machine, cpuInfo) };
}

const HOST_ALIAS = /^(?:default_os|default_target|frontend|fe|backend|be)$/;

/** Replaces `os=default_os`, `target=default_target` and the older `fe` and `be` by the host's. */
export function resolveHostAliases(spec: Spec, host: () => Host = detectHost): Spec {
  const resolve = (key: "os" | "target"): string | undefined =>
    HOST_ALIAS.test(spec[key] ?? "") ? host()[key] : spec[key];
  const edges = spec.edges.map((edge) => ({ ...edge, spec: resolveHostAliases(edge.spec, host) }));
  return spec.with({ os: resolve("os"), target: resolve("target"), edges });
}
