import type { HostFacts } from "../system/host-facts.ts";

const DISTRIBUTION_NAMES: ReadonlyMap<string, string> = new Map([
  ["ol", "oracle"],
  ["opensuse-leap", "opensuse"],
]);

const MACOS_NAMES: ReadonlyMap<string, string> = new Map([
  ["11", "bigsur"],
  ["12", "monterey"],
  ["13", "ventura"],
  ["14", "sonoma"],
  ["15", "sequoia"],
  ["26", "tahoe"],
  ["27", "goldengate"],
]);

function field(osRelease: string, key: string): string {
  const value = new RegExp(`^${key}=(.*)$`, "m").exec(osRelease)?.[1] ?? "";
  return value.trim().replace(/^["']|["']$/g, "");
}

/** The operating system as Spack names it: debian12, ubuntu22.04, rhel8, sonoma. */
export function hostOs(facts: Pick<HostFacts, "osRelease" | "glibcVersion">): string {
  const id = field(facts.osRelease, "ID").toLowerCase().replaceAll(" ", "_") || "unknown";
  const numbers = field(facts.osRelease, "VERSION_ID").split(/[^\w-]/);
  if (id === "macos") return MACOS_NAMES.get(numbers[0]) ?? id;
  // A rolling release has a new version every day; its C library says what binaries need.
  if (id === "opensuse-tumbleweed")
    return `opensusetumbleweed${facts.glibcVersion() ?? numbers[0]}`;
  const version = numbers.slice(0, id.includes("ubuntu") ? 2 : 1).join(".");
  return ((DISTRIBUTION_NAMES.get(id) ?? id) + version).replaceAll("-", "_");
}
