import { readFileSync } from "node:fs";

/** What the machine says about itself, not yet interpreted. */
export interface HostFacts {
  /** "linux" or "darwin". */
  readonly platform: string;
  /** The instruction set as `uname -m` names it on Linux. */
  readonly machine: string;
  /** The text of /proc/cpuinfo; on macOS, the same facts in the same form. */
  readonly cpuInfo: string;
  /** The text of /etc/os-release; on macOS, the same facts in the same form. */
  readonly osRelease: string;
  /** Asked for only on distributions without releases. */
  glibcVersion(): string | undefined;
}

const MACHINES: Readonly<Record<string, string>> = { x64: "x86_64", arm64: "aarch64", ia32: "x86" };

/** The first file that can be read. Containers may hide any of them, which is no error. */
function readFirst(...paths: string[]): string {
  for (const path of paths) {
    try {
      return readFileSync(path, "utf8");
    } catch {
      continue;
    }
  }
  return "";
}

function machineName(): string {
  // Node has one name for both byte orders of POWER.
  if (process.arch === "ppc64") return process.getBuiltinModule("node:os").machine();
  return MACHINES[process.arch] ?? process.arch;
}

function glibcVersion(): string | undefined {
  const report = process.report.getReport() as { header?: { glibcVersionRuntime?: string } };
  return report.header?.glibcVersionRuntime;
}

function darwinFacts(): Pick<HostFacts, "cpuInfo" | "osRelease"> {
  const model = process.getBuiltinModule("node:os").cpus()[0]?.model ?? "";
  const system = readFirst("/System/Library/CoreServices/SystemVersion.plist");
  const version = /<key>ProductVersion<\/key>\s*<string>([\d.]+)/.exec(system)?.[1] ?? "";
  return { cpuInfo: `model name: ${model}`, osRelease: `ID=macos\nVERSION_ID=${version}` };
}

export function readHostFacts(): HostFacts {
  const common = { platform: process.platform, machine: machineName(), glibcVersion };
  if (process.platform === "darwin") return { ...common, ...darwinFacts() };
  return {
    ...common,
    cpuInfo: readFirst("/proc/cpuinfo"),
    osRelease: readFirst("/etc/os-release", "/usr/lib/os-release"),
  };
}
