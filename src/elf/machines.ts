/** What a library must share with a program for the loader to take it. */
export interface Architecture {
  /** The number in the ELF header. */
  readonly machine: number;
  readonly bits: 32 | 64;
  readonly bigEndian: boolean;
}

interface Machine {
  /** As `uname -m` and `$PLATFORM` have it. */
  readonly name: string;
  /** Debian's folder below /usr/lib. */
  readonly multiarch: string;
  /** The type of the relocation that copies a library's variable into the program. */
  readonly copyRelocation: number;
}

const MACHINES: Readonly<Record<string, Machine | undefined>> = {
  "3 32 little": { name: "i686", multiarch: "i386-linux-gnu", copyRelocation: 5 },
  "20 32 big": { name: "ppc", multiarch: "powerpc-linux-gnu", copyRelocation: 19 },
  "21 64 big": { name: "ppc64", multiarch: "powerpc64-linux-gnu", copyRelocation: 19 },
  "21 64 little": { name: "ppc64le", multiarch: "powerpc64le-linux-gnu", copyRelocation: 19 },
  "22 64 big": { name: "s390x", multiarch: "s390x-linux-gnu", copyRelocation: 9 },
  "40 32 little": { name: "arm", multiarch: "arm-linux-gnueabihf", copyRelocation: 20 },
  "62 32 little": { name: "x32", multiarch: "x86_64-linux-gnux32", copyRelocation: 5 },
  "62 64 little": { name: "x86_64", multiarch: "x86_64-linux-gnu", copyRelocation: 5 },
  "183 64 little": { name: "aarch64", multiarch: "aarch64-linux-gnu", copyRelocation: 1024 },
  "243 64 little": { name: "riscv64", multiarch: "riscv64-linux-gnu", copyRelocation: 4 },
};

export const architectureKey = ({ machine, bits, bigEndian }: Architecture): string =>
  `${machine} ${bits} ${bigEndian ? "big" : "little"}`;

export const machineOf = (architecture: Architecture): Machine | undefined =>
  MACHINES[architectureKey(architecture)];

export const architectureName = (architecture: Architecture): string =>
  machineOf(architecture)?.name ?? `${architecture.bits}-bit machine ${architecture.machine}`;
