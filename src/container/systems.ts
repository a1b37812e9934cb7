/* The operating systems that `images:os` can name, and their package managers. */

export interface PackageManager {
  readonly update: string;
  readonly install: string;
  readonly clean: string;
}

const dnf = { update: "dnf -y upgrade", install: "dnf -y install", clean: "dnf clean all" };
const yum = { update: "yum -y update", install: "yum -y install", clean: "yum clean all" };

export const PACKAGE_MANAGERS = {
  apt: {
    update: "apt-get -yqq update && apt-get -yqq upgrade",
    install: "DEBIAN_FRONTEND=noninteractive apt-get -yqq install",
    clean: "rm -rf /var/lib/apt/lists/*",
  },
  apk: { update: "apk update", install: "apk add", clean: "rm -rf /var/cache/apk/*" },
  dnf,
  dnf_epel: { ...dnf, update: `dnf -y install epel-release && ${dnf.update}` },
  yum: { ...yum, update: `yum -y install epel-release && ${yum.update}` },
  yum_amazon: { ...yum, update: `amazon-linux-extras install -y epel && ${yum.update}` },
  zypper: { update: "zypper -n update", install: "zypper -n install", clean: "zypper clean --all" },
} satisfies Record<string, PackageManager>;

type PackageManagerName = keyof typeof PACKAGE_MANAGERS;

export interface OperatingSystem {
  readonly packageManager: PackageManagerName;
  /** The compilers and tools that builds need. */
  readonly tools: string;
  /** Where they differ from the system's own name. */
  readonly buildImage?: string;
  readonly finalImage?: string;
  /** Commands that the package manager needs first. */
  readonly preparation?: string;
  /** For a system that cannot run the binary of Node's own image: how else Node gets there. */
  readonly node?: "packaged" | "old-glibc";
}

const COMMON_TOOLS = "binutils bzip2 ca-certificates file git gzip make patch python3 tar unzip";
const RPM_TOOLS = `${COMMON_TOOLS} diffutils findutils gawk gcc gcc-c++ xz zstd`;

const debian: OperatingSystem = {
  packageManager: "apt",
  tools: `${COMMON_TOOLS} g++ gcc gfortran xz-utils zstd`,
};
const fedora: OperatingSystem = { packageManager: "dnf", tools: `${RPM_TOOLS} gcc-gfortran` };
const enterprise: OperatingSystem = { ...fedora, packageManager: "dnf_epel" };
const at = (image: string) => ({ buildImage: image, finalImage: image });

export const OPERATING_SYSTEMS: Readonly<Record<string, OperatingSystem>> = {
  "almalinux:8": enterprise,
  "almalinux:9": enterprise,
  "alpine:3": {
    packageManager: "apk",
    tools: `${COMMON_TOOLS} bash g++ gcc gcompat gfortran nodejs npm xz zstd`,
    node: "packaged",
  },
  "amazonlinux:2": {
    packageManager: "yum_amazon",
    tools: `${fedora.tools} curl`,
    node: "old-glibc",
  },
  "amazonlinux:2023": fedora,
  "centos:7": {
    packageManager: "yum",
    tools: `${fedora.tools} curl`,
    node: "old-glibc",
    // Its packages have moved to the archive.
    preparation:
      "sed -i 's/^mirrorlist/#&/; s|^#baseurl=http://mirror|baseurl=http://vault|' /etc/yum.repos.d/CentOS-*",
  },
  "centos:stream9": { ...enterprise, ...at("quay.io/centos/centos:stream9") },
  "debian:12": debian,
  "fedora:39": fedora,
  "fedora:40": fedora,
  "nvidia/cuda:11.2.1": {
    ...debian,
    buildImage: "nvidia/cuda:11.2.1-devel",
    finalImage: "nvidia/cuda:11.2.1-base",
  },
  "opensuse/leap:15": { packageManager: "zypper", tools: `${RPM_TOOLS} gcc-fortran` },
  "rockylinux:8": enterprise,
  "rockylinux:9": enterprise,
  "ubuntu:20.04": debian,
  "ubuntu:22.04": debian,
  "ubuntu:24.04": debian,
};
