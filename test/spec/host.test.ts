import { describe, expect, it } from "vitest";
import { hostOs } from "../../src/spec/host-os.ts";
import { hostTarget } from "../../src/spec/host-target.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { hasFeature, microarchitecture, optimizationFlags } from "../../src/spec/targets.ts";
import { Version } from "../../src/spec/version.ts";

const V2 = "fpu cx8 cmov mmx fxsr sse sse2 pni ssse3 cx16 sse4_1 sse4_2 popcnt lahf_lm";
const V3 = `${V2} avx avx2 bmi1 bmi2 f16c fma abm movbe xsave`;
const HASWELL = `${V3} aes pclmulqdq rdrand fsgsbase xsaveopt`;
const SKYLAKE = `${HASWELL} rdseed adx clflushopt xsavec`;
const ALDERLAKE =
  "avx_vnni sha_ni clwb rdpid gfni vaes vpclmulqdq movdiri movdir64b serialize waitpkg";
const AVX512 = "avx512f avx512dq avx512cd avx512bw avx512vl";
const N1 =
  "fp asimd evtstrm aes pmull sha1 sha2 crc32 atomics fphp asimdhp cpuid asimdrdm lrcpc dcpop asimddp ssbs";

const x86 = (vendor, flags) =>
  `processor\t: 0\nvendor_id\t: ${vendor}\ncpu family\t: 6\nflags\t\t: ${flags}\nvmx flags\t: ept\n\n`;
const arm = (implementer, part, features) =>
  `processor\t: 0\nFeatures\t: ${features}\nCPU implementer\t: ${implementer}\nCPU part\t: ${part}\n`;
const power = (cpu) => `processor\t: 0\ncpu\t\t: ${cpu}, altivec supported\nclock\t\t: 3800MHz\n`;

describe("the host", () => {
  it.each([
    ["haswell", "x86_64", x86("GenuineIntel", HASWELL)],
    ["skylake", "x86_64", x86("GenuineIntel", SKYLAKE)],
    ["cascadelake", "x86_64", x86("GenuineIntel", `${SKYLAKE} ${AVX512} clwb avx512_vnni`)],
    ["alderlake", "x86_64", x86("GenuineIntel", `${SKYLAKE} ${ALDERLAKE}`)],
    ["zen2", "x86_64", x86("AuthenticAMD", `${SKYLAKE} sse4a clzero clwb`)],
    ["x86_64_v4", "x86_64", x86("GenuineIntel", `${HASWELL} ${AVX512}`)],
    ["x86_64_v3", "x86_64", x86("HygonGenuine", SKYLAKE)],
    ["x86_64", "x86_64", ""],
    [
      "cortex_a72",
      "aarch64",
      arm("0x41", "0xd08", "fp asimd evtstrm aes pmull sha1 sha2 crc32 cpuid"),
    ],
    ["neoverse_n1", "aarch64", arm("0x41", "0xd0c", N1)],
    ["aarch64", "aarch64", arm("0x48", "0xd01", N1)],
    ["m2", "aarch64", "model name: Apple M2 Pro"],
    ["power9le", "ppc64le", power("POWER9 (raw)")],
    ["power10le", "ppc64le", power("POWER11 (architected)")],
    ["power7", "ppc64", power("POWER7")],
    ["u74mc", "riscv64", "isa\t: rv64imafdc\nuarch\t: sifive,u74-mc\n"],
    ["s390x", "s390x", "vendor_id : IBM/S390\n"],
  ])("is a %s", (expected, machine, cpuInfo) => {
    expect(hostTarget(machine, cpuInfo)).toBe(expected);
  });

  it.each([
    ["debian12", 'VERSION_ID="12"\nID=debian'],
    ["debian", "ID=debian"],
    ["ubuntu22.04", 'ID_LIKE=debian\nID=ubuntu\nVERSION_ID="22.04"'],
    ["rhel8", 'ID="rhel"\nVERSION_ID="8.10"'],
    ["oracle9", 'ID="ol"\nVERSION_ID="9.3"'],
    ["opensuse15", 'ID="opensuse-leap"\nVERSION_ID="15.5"'],
    ["opensusetumbleweed2.40", 'ID="opensuse-tumbleweed"\nVERSION_ID="20250101"'],
    ["sle_hpc15", 'ID="sle-hpc"\nVERSION_ID="15.4"'],
    ["sonoma", "ID=macos\nVERSION_ID=14.5"],
    ["unknown", ""],
  ])("runs %s", (expected, osRelease) => {
    expect(hostOs({ osRelease, glibcVersion: () => "2.40" })).toBe(expected);
  });
});

describe("targets", () => {
  it("know their ancestors and features", () => {
    expect(microarchitecture("zen2")).toMatchObject({
      ancestors: ["zen", "x86_64_v3", "x86_64_v2", "x86_64"],
      family: "x86_64",
      generic: "x86_64_v3",
    });
    expect(["zen3", "zen4"].map((name) => hasFeature(name, "avx512"))).toEqual([false, true]);
    expect(hasFeature("a64fx", "neon")).toBe(true);
  });

  it.each([
    ["zen2", "gcc", "12.2.0", "-march=znver2 -mtune=znver2"],
    ["zen2", "gcc", "8.5.0", undefined],
    ["x86_64_v3", "llvm", "17.0.6", "-march=x86-64-v3 -mtune=generic"],
    ["power9le", "gcc", "11.1", "-mcpu=power9 -mtune=power9"],
    ["zen2", "cce", "17", ""],
  ])("give the flags for %s with %s@%s", (target, compiler, version, flags) => {
    expect(optimizationFlags(target, compiler, Version.parse(version))).toBe(flags);
  });

  it("satisfy a range only when all of them are in it", () => {
    const [wide, narrow] = [parseSpec("target=x86_64:"), parseSpec("target=haswell:")];
    expect([narrow.satisfies(wide), wide.satisfies(narrow)]).toEqual([true, false]);
    expect(`${wide.constrain(parseSpec("os=rhel8"))}`).toBe("os=rhel8 target=x86_64:");
  });
});
