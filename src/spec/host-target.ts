import { microarchitecture, targetsIn, type Microarchitecture } from "./targets.ts";

/** The "CPU implementer" codes of the vendors that have targets of their own. */
const ARM_VENDORS: Readonly<Record<string, string>> = {
  "0x41": "ARM",
  "0x43": "Cavium",
  "0x46": "Fujitsu",
  "0x61": "Apple",
  "0xc0": "Ampere",
};

/** The value of the first line with this key, which describes the first processor. */
function field(cpuInfo: string, key: string): string {
  return new RegExp(`^${key}[ \\t]*:(.*)$`, "m").exec(cpuInfo)?.[1].trim() ?? "";
}

function hasFeatures(listed: string, { features }: Microarchitecture): boolean {
  const present = listed.split(/\s+/);
  // Linux calls SSE3 "pni", and SSSE3 includes it.
  return features.every((feature) => present.includes(feature === "sse3" ? "ssse3" : feature));
}

/** Makes the test for whether the processor can run a target of its family. */
function canRun(machine: string, cpuInfo: string): (target: Microarchitecture) => boolean {
  if (machine === "x86_64") {
    const [vendor, flags] = [field(cpuInfo, "vendor_id"), field(cpuInfo, "flags")];
    return (target) => (target.isGeneric || target.vendor === vendor) && hasFeatures(flags, target);
  }
  if (machine === "aarch64") {
    const apple = /^Apple M(\d+)/.exec(field(cpuInfo, "model name"));
    if (apple) return ({ vendor, name }) => vendor === "Apple" && +name.slice(1) <= +apple[1];
    // The kernel does not report the architecture level, so armv8.2a and its like never match.
    const vendor = ARM_VENDORS[field(cpuInfo, "CPU implementer")];
    return (target) => target.vendor === vendor && hasFeatures(field(cpuInfo, "Features"), target);
  }
  if (machine.startsWith("ppc64")) {
    const generation = Number(/POWER(\d+)/.exec(field(cpuInfo, "cpu"))?.[1] ?? 0);
    return (target) => target.generation <= generation;
  }
  const model = `${field(cpuInfo, "uarch")} ${field(cpuInfo, "model name")}`;
  return ({ name }) => model.toLowerCase().replaceAll("-", "").includes(name);
}

function mostSpecific(targets: readonly Microarchitecture[]): string | undefined {
  return targets.toSorted(
    (a, b) => b.ancestors.length - a.ancestors.length || b.features.length - a.features.length,
  )[0]?.name;
}

/** The best microarchitecture for the processor that the text of /proc/cpuinfo describes. */
export function hostTarget(machine: string, cpuInfo: string): string {
  const runnable = targetsIn(`${machine}:`)
    .flatMap((name) => microarchitecture(name) ?? [])
    .filter(canRun(machine, cpuInfo));
  const level = mostSpecific(runnable.filter((target) => target.isGeneric)) ?? machine;
  const part = field(cpuInfo, "CPU part");
  const samePart = runnable.filter((target) => part !== "" && target.cpuPart === part);
  // A virtual machine may hide one minor feature; an old model must not then beat a high level.
  const models = (samePart.length > 0 ? samePart : runnable).filter((target) =>
    target.ancestors.includes(level),
  );
  return mostSpecific(models) ?? level;
}
