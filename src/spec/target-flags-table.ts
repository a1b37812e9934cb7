/**
 * How to ask each compiler for a microarchitecture; the facts are archspec's.
 * Under a target, each line has compilers, then rules of which the first that fits applies.
 * A rule is a range of compiler versions and flags; a bare CPU name means -march and -mtune.
 */
export const TARGET_FLAGS_TABLE = `
x86_64
  gcc | 4.2.0: -march=x86-64 -mtune=generic | :4.1.2 x86-64
  apple-clang | : -march=x86-64
  clang oneapi dpcpp | : -march=x86-64 -mtune=generic
  aocc | 2.2: -march=x86-64 -mtune=generic
  intel | : -march=pentium4 -mtune=generic
  nvhpc
x86_64_v2
  gcc | 11.1: -march=x86-64-v2 -mtune=generic | 4.6:11.0 -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3
  clang | 12.0: -march=x86-64-v2 -mtune=generic | 3.9:11.1 -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3
  aocc | 2.2: -march=x86-64-v2 -mtune=generic
  intel | 16.0: -march=corei7 -mtune=generic -mpopcnt
  oneapi dpcpp | 2021.2.0: -march=x86-64-v2 -mtune=generic
  nvhpc
x86_64_v3
  gcc | 11.1: -march=x86-64-v3 -mtune=generic | 4.8:11.0 -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mmovbe -mxsave
  clang | 12.0: -march=x86-64-v3 -mtune=generic | 3.9:11.1 -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mmovbe -mxsave
  aocc | 2.2: -march=x86-64-v3 -mtune=generic
  apple-clang | 8.0: -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mmovbe -mxsave
  intel | 16.0: -march=core-avx2 -mtune=core-avx2 -fma -mf16c
  oneapi dpcpp | 2021.2.0: -march=x86-64-v3 -mtune=generic
  nvhpc | : -tp px -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mxsave
x86_64_v4
  gcc | 11.1: -march=x86-64-v4 -mtune=generic | 6.0:11.0 -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mmovbe -mxsave -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl
  clang | 12.0: -march=x86-64-v4 -mtune=generic | 3.9:11.1 -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mmovbe -mxsave -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl
  aocc | 4: -march=x86-64-v4 -mtune=generic
  apple-clang | 8.0: -march=x86-64 -mtune=generic -mcx16 -msahf -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mmovbe -mxsave -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl
  intel | 16.0: skylake-avx512
  oneapi dpcpp | 2021.2.0: -march=x86-64-v4 -mtune=generic
  nvhpc | : -tp px -mpopcnt -msse3 -msse4.1 -msse4.2 -mssse3 -mavx -mavx2 -mbmi -mbmi2 -mf16c -mfma -mlzcnt -mxsave -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl
nocona
  gcc | 4.0.4: nocona
  clang | 3.9: nocona
  aocc | 2.2: -march=nocona -mtune=generic
  apple-clang | 8.0: nocona
  intel | 16.0: nocona
  oneapi dpcpp | : nocona
  nvhpc
core2
  gcc | 4.3.0: core2
  clang | 3.9: core2
  aocc | 2.2: -march=core2 -mtune=generic
  apple-clang | 8.0: core2
  intel | 16.0: core2
  oneapi dpcpp | : core2
  nvhpc
nehalem
  gcc | 4.9: nehalem | 4.6:4.8.5 corei7
  clang | 3.9: nehalem
  aocc | 2.2: -march=nehalem -mtune=generic
  apple-clang | 8.0: nehalem
  intel | 16.0: corei7
  oneapi dpcpp | : corei7
  nvhpc
westmere
  gcc | 4.9: westmere
  clang | 3.9: westmere
  aocc | 2.2: -march=westmere -mtune=generic
  apple-clang | 8.0: westmere
  intel | 16.0: corei7
  oneapi dpcpp | : corei7
  nvhpc
sandybridge
  gcc | 4.9: sandybridge | 4.6:4.8.5 corei7-avx
  clang | 3.9: sandybridge
  aocc | 2.2: sandybridge
  apple-clang | 8.0: sandybridge
  intel | 16.0:17.9.0 corei7-avx | 18.0: sandybridge
  oneapi dpcpp | : sandybridge
  nvhpc | : -tp sandybridge
ivybridge
  gcc | 4.9: ivybridge | 4.6:4.8.5 core-avx-i
  clang | 3.9: ivybridge
  aocc | 2.2: ivybridge
  apple-clang | 8.0: ivybridge
  intel | 16.0:17.9.0 core-avx-i | 18.0: ivybridge
  oneapi dpcpp | : ivybridge
  nvhpc | : -tp ivybridge
haswell
  gcc | 4.9: haswell | 4.8:4.8.5 core-avx2
  clang | 3.9: haswell
  aocc | 2.2: haswell
  apple-clang | 8.0: haswell
  intel | 16.0:17.9.0 core-avx2 | 18.0: haswell
  oneapi dpcpp | : haswell
  nvhpc | : -tp haswell
broadwell
  gcc | 4.9: broadwell
  clang | 3.9: broadwell
  aocc | 2.2: broadwell
  apple-clang | 8.0: broadwell
  intel | 18.0: broadwell
  oneapi dpcpp | : broadwell
  nvhpc | : -tp haswell
skylake
  gcc | 6.0: skylake
  clang | 3.9: skylake
  aocc | 2.2: skylake
  apple-clang | 8.0: skylake
  intel | 18.0: skylake
  oneapi dpcpp | : skylake
  nvhpc | : -tp haswell
mic_knl
  gcc | 5.1: knl
  clang | 3.9: knl
  aocc | 2.2: -march=knl -mtune=generic
  apple-clang | 8.0: mic_knl
  intel | 18.0:2021.2 knl
  oneapi dpcpp | :2021.2 knl
skylake_avx512
  gcc | 6.0: skylake-avx512
  clang | 3.9: skylake-avx512
  aocc | 2.2: -march=skylake-avx512 -mtune=generic
  apple-clang | 8.0: skylake_avx512
  intel | 18.0: skylake-avx512
  oneapi dpcpp | : skylake-avx512
  nvhpc | : -tp skylake
cannonlake
  gcc apple-clang | 8.0: cannonlake
  clang | 3.9: cannonlake
  aocc | 2.2: cannonlake
  intel | 18.0: cannonlake
  oneapi dpcpp | : cannonlake
  nvhpc | : -tp skylake
cascadelake
  gcc | 9.0: cascadelake
  clang | 8.0: cascadelake
  aocc | 2.2: cascadelake
  apple-clang | 11.0: cascadelake
  intel | 19.0.1: cascadelake
  oneapi dpcpp | : cascadelake
  nvhpc | : -tp skylake
icelake
  gcc | 8.0: icelake-client
  clang | 7.0: icelake-client | 6.0:6.9 icelake
  aocc | 2.2: icelake-client
  apple-clang | 10.0.1: icelake-client | 10.0.0:10.0.99 icelake
  intel | 18.0: icelake-client
  oneapi dpcpp | : icelake-client
  nvhpc | : -tp skylake
sapphirerapids
  gcc | 11.0: sapphirerapids
  clang | 12.0: sapphirerapids
  intel oneapi dpcpp | 2021.2: sapphirerapids
alderlake
  gcc | 11.0: alderlake
  clang | 12.0: alderlake
arrowlake
  gcc | 14.0: arrowlake
  clang | 18.0: arrowlake
arrowlake_s
  gcc | 14.0: arrowlake-s
  clang | 18.0: arrowlake-s
k10
  gcc | 4.3: amdfam10
  clang | 3.9: amdfam10
  aocc | 2.2: amdfam10
  intel | 16.0: -msse2
  oneapi dpcpp | : -msse2
  nvhpc
bulldozer
  gcc | 4.7: bdver1
  clang | 3.9: bdver1
  aocc | 2.2: bdver1
  intel | 16.0: -msse3
  oneapi dpcpp | : -msse3
  nvhpc | : -tp bulldozer
piledriver
  gcc | 4.7: bdver2
  clang | 3.9: bdver2
  aocc | 2.2: bdver2
  intel | 16.0: -msse3
  oneapi dpcpp | : -msse3
  nvhpc | : -tp piledriver
steamroller
  gcc | 4.8: bdver3
  clang | 3.9: bdver3
  aocc | 2.2: bdver3
  intel | 16.0: -msse4.2
  oneapi dpcpp | : -msse4.2
  nvhpc | : -tp piledriver
excavator
  gcc | 4.9: bdver4
  clang | 3.9: bdver4
  aocc | 2.2: bdver4
  intel | 16.0: core-avx2
  oneapi dpcpp | : core-avx2
  nvhpc | : -tp piledriver
zen
  gcc | 6.0: znver1
  clang | 4.0: znver1
  aocc | 2.2: znver1
  intel | 16.0: core-avx2
  oneapi dpcpp | : core-avx2
  nvhpc | : -tp zen
zen2
  gcc clang | 9.0: znver2
  aocc | 2.2: znver2
  intel | 16.0: core-avx2
  oneapi dpcpp | : core-avx2
  nvhpc | 20.5: -tp zen2
zen3
  gcc | 10.3: znver3
  clang | 12.0: znver3
  aocc | 3.0: znver3
  intel | 16.0: core-avx2
  oneapi dpcpp | : core-avx2
  nvhpc | 21.11: -tp zen3
zen4
  gcc | 10.3:12.2 -march=znver3 -mtune=znver3 -mavx512f -mavx512dq -mavx512ifma -mavx512cd -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2 -mavx512vnni -mavx512bitalg | 12.3: znver4
  clang | 12.0:15.9 -march=znver3 -mtune=znver3 -mavx512f -mavx512dq -mavx512ifma -mavx512cd -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2 -mavx512vnni -mavx512bitalg | 16.0: znver4
  aocc | 3.0:3.9 -march=znver3 -mtune=znver3 -mavx512f -mavx512dq -mavx512ifma -mavx512cd -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2 -mavx512vnni -mavx512bitalg | 4.0: znver4
  nvhpc | 21.11:23.8 -tp zen3 | 23.9: -tp zen4
zen5
  gcc | 14.1: znver5
  aocc | 5.0: znver5
  clang | 19.1: znver5
ppc64
  gcc | : -mcpu=powerpc64 -mtune=powerpc64
  clang | : -mcpu=ppc64 -mtune=ppc64
power7
  gcc | 4.4: -mcpu=power7 -mtune=power7
  clang | 3.9: -mcpu=power7 -mtune=power7
power8
  gcc | 4.9: -mcpu=power8 -mtune=power8 | 4.8:4.8.5 -mcpu=power8 -mtune=power8
  clang | 3.9: -mcpu=power8 -mtune=power8
power9
  gcc | 6.0: -mcpu=power9 -mtune=power9
  clang | 3.9: -mcpu=power9 -mtune=power9
power10
  gcc | 11.1: -mcpu=power10 -mtune=power10
  clang | 11.0: -mcpu=power10 -mtune=power10
ppc64le
  gcc | 4.8: -mcpu=powerpc64le -mtune=powerpc64le
  clang | : -mcpu=ppc64le -mtune=ppc64le
  nvhpc
power8le
  gcc | 4.9: -mcpu=power8 -mtune=power8 | 4.8:4.8.5 -mcpu=power8 -mtune=power8
  clang | 3.9: -mcpu=power8 -mtune=power8
  nvhpc | : -tp pwr8
power9le
  gcc | 6.0: -mcpu=power9 -mtune=power9
  clang | 3.9: -mcpu=power9 -mtune=power9
  nvhpc | : -tp pwr9
power10le
  gcc | 11.1: -mcpu=power10 -mtune=power10
  clang | 11.0: -mcpu=power10 -mtune=power10
aarch64
  gcc | 4.8.0: -march=armv8-a -mtune=generic
  clang apple-clang arm | : -march=armv8-a -mtune=generic
  nvhpc
armv8.1a
  gcc | 5: -march=armv8.1-a -mtune=generic
  clang apple-clang arm | : -march=armv8.1-a -mtune=generic
armv8.2a
  gcc | 6: -march=armv8.2-a -mtune=generic
  clang apple-clang arm | : -march=armv8.2-a -mtune=generic
armv8.3a
  gcc clang | 6: -march=armv8.3-a -mtune=generic
  apple-clang arm | : -march=armv8.3-a -mtune=generic
armv8.4a
  gcc clang | 8: -march=armv8.4-a -mtune=generic
  apple-clang arm | : -march=armv8.4-a -mtune=generic
armv8.5a
  gcc | 9: -march=armv8.5-a -mtune=generic
  clang | 11: -march=armv8.5-a -mtune=generic
  apple-clang arm | : -march=armv8.5-a -mtune=generic
armv8.6a
  gcc | 10.1: -march=armv8.6-a -mtune=generic
  clang | 11: -march=armv8.6-a -mtune=generic
armv9.0a
  gcc | 12: -march=armv9-a -mtune=generic
  clang | 14: -march=armv9-a -mtune=generic
  apple-clang arm | : -march=armv9-a -mtune=generic
armv9.2a
  gcc | 13: -march=armv9.2-a -mtune=generic
  clang | 14: -march=armv9.2-a -mtune=generic
  apple-clang arm | : -march=armv9.2-a -mtune=generic
thunderx2
  gcc | 4.8:4.8.9 -march=armv8-a | 4.9:5.9 -march=armv8-a+crc+crypto | 6:6.9 -march=armv8.1-a+crc+crypto | 7: -mcpu=thunderx2t99
  clang | 3.9:4.9 -march=armv8.1-a+crc+crypto | 5: -mcpu=thunderx2t99
a64fx
  gcc | 4.8:4.8.9 -march=armv8-a | 4.9:5.9 -march=armv8-a+crc+crypto | 6:6.9 -march=armv8.1-a+crc+crypto | 7:7.9 -march=armv8.2-a+crc+crypto+fp16 | 8:10.2 -march=armv8.2-a+crc+sha2+fp16+sve -msve-vector-bits=512 | 10.3: -mcpu=a64fx -msve-vector-bits=512
  clang | 3.9:4.9 -march=armv8.2-a+crc+sha2+fp16 | 5:10 -march=armv8.2-a+crc+sha2+fp16+sve | 11: -mcpu=a64fx
  arm | 20: -march=armv8.2-a+crc+crypto+fp16+sve
cortex_a72
  gcc | 4.8:4.8.9 -march=armv8-a | 4.9:5.9 -march=armv8-a+crc+crypto | 6: -mcpu=cortex-a72
  clang | 3.9: -mcpu=cortex-a72
neoverse_n1
  gcc | 4.8:4.8.9 -march=armv8-a | 4.9:5.9 -march=armv8-a+crc+crypto | 6:6.9 -march=armv8.1-a | 7:7.9 -march=armv8.2-a+fp16 -mtune=cortex-a72 | 8.0:8.0 -march=armv8.2-a+fp16+dotprod+crypto -mtune=cortex-a72 | 8.1:8.9 -march=armv8.2-a+fp16+rcpc+dotprod+crypto -mtune=cortex-a72 | 9.0: -mcpu=neoverse-n1
  clang | 3.9:4.9 -march=armv8.2-a+fp16+crc+crypto | 5: -march=armv8.2-a+fp16+rcpc+dotprod+crypto | 10: -mcpu=neoverse-n1
  arm | 20:21.9 -march=armv8.2-a+fp16+rcpc+dotprod+crypto | 22: -mcpu=neoverse-n1
  nvhpc | 22.5: -tp neoverse-n1
neoverse_v1
  gcc | 4.8:4.8.9 -march=armv8-a | 4.9:5.9 -march=armv8-a+crc+crypto | 6:6.9 -march=armv8.1-a | 7:7.9 -march=armv8.2-a+crypto+fp16 -mtune=cortex-a72 | 8.0:8.4 -march=armv8.2-a+fp16+dotprod+crypto -mtune=cortex-a72 | 8.5:8.9 -mcpu=neoverse-v1 | 9.0:9.3 -march=armv8.2-a+fp16+dotprod+crypto -mtune=cortex-a72 | 9.4:9.9 -mcpu=neoverse-v1 | 10.0:10.1 -march=armv8.2-a+fp16+dotprod+crypto -mtune=cortex-a72 | 10.2:10.2.99 -mcpu=zeus | 10.3: -mcpu=neoverse-v1
  clang | 3.9:4.9 -march=armv8.2-a+fp16+crc+crypto | 5:10 -march=armv8.2-a+fp16+rcpc+dotprod+crypto | 11: -march=armv8.4-a+sve+fp16+bf16+crypto+i8mm+rng | 12: -mcpu=neoverse-v1
  arm | 20:21.9 -march=armv8.2-a+sve+fp16+rcpc+dotprod+crypto | 22: -mcpu=neoverse-v1
  nvhpc | 22.5: -tp neoverse-n1
neoverse_v2
  gcc | 4.8:5.99 -march=armv8-a | 6:6.99 -march=armv8.1-a | 7.0:7.99 -march=armv8.2-a -mtune=cortex-a72 | 8.0:8.99 -march=armv8.4-a+sve -mtune=cortex-a72 | 9.0:9.99 -march=armv8.5-a+sve -mtune=cortex-a76 | 10.0:11.3.99 -march=armv8.5-a+sve+sve2+i8mm+bf16 -mtune=cortex-a77 | 11.4:11.99 -mcpu=neoverse-v2 | 12.0:12.2.99 -march=armv9-a+i8mm+bf16 -mtune=cortex-a710 | 12.3: -mcpu=neoverse-v2
  clang | 9.0:10.99 -march=armv8.5-a+sve | 11.0:13.99 -march=armv8.5-a+sve+sve2+i8mm+bf16 | 14.0:15.99 -march=armv9-a+i8mm+bf16 | 16.0: -mcpu=neoverse-v2
  arm | 23.04.0: -mcpu=neoverse-v2
  nvhpc | 23.3: -tp neoverse-v2
neoverse_n2
  gcc | 4.8:5.99 -march=armv8-a | 6:6.99 -march=armv8.1-a | 7.0:7.99 -march=armv8.2-a -mtune=cortex-a72 | 8.0:8.99 -march=armv8.4-a+sve -mtune=cortex-a72 | 9.0:9.99 -march=armv8.5-a+sve -mtune=cortex-a76 | 10.0:10.99 -march=armv8.5-a+sve+sve2+i8mm+bf16 -mtune=cortex-a77 | 11.0: -mcpu=neoverse-n2
  clang | 9.0:10.99 -march=armv8.5-a+sve | 11.0:13.99 -march=armv8.5-a+sve+sve2+i8mm+bf16 | 14.0:15.99 -march=armv9-a+i8mm+bf16 | 16.0: -mcpu=neoverse-n2
  arm | 23.04.0: -mcpu=neoverse-n2
  nvhpc | 23.3: -tp neoverse-n1
ampere1
  gcc | 9.0:10.4.99 -mcpu=neoverse-n1 | 10.5:10.99 -mcpu=ampere1 | 11.0:11.2.99 -mcpu=neoverse-n1 | 11.3:11.99 -mcpu=ampere1 | 12.0:12.0.99 -mcpu=neoverse-n1 | 12.1:12.99 -mcpu=ampere1 | 13: -mcpu=ampere1
  clang | 10: -mcpu=neoverse-n1 | 16: -mcpu=ampere1
  arm | 22: -mcpu=neoverse-n1
  nvhpc | 22.5: -tp neoverse-n1
ampere1a
  gcc | 9.0:10.4.99 -mcpu=neoverse-n1 | 10.5:10.99 -mcpu=ampere1a | 11.0:11.3.99 -mcpu=neoverse-n1 | 11.4:11.99 -mcpu=ampere1a | 12.0:12.2.99 -mcpu=neoverse-n1 | 12.3:12.99 -mcpu=ampere1a | 13: -mcpu=ampere1a
  clang | 10: -mcpu=neoverse-n1 | 16: -mcpu=ampere1
  arm | 22: -mcpu=neoverse-n1
  nvhpc | 22.5: -tp neoverse-n1
neoverse_v3ae
  gcc | 15.0: -mcpu=neoverse-v3ae
  clang | 19.0: -mcpu=neoverse-v3ae
m1
  gcc | 8.0: -march=armv8.4-a -mtune=generic | 15.1: -mcpu=apple-m1
  clang | 9.0:12.0 -march=armv8.4-a | 13.0: -mcpu=apple-m1
  apple-clang | 11.0:12.5 -march=armv8.4-a | 13.0: -mcpu=apple-m1
m2
  gcc | 10.1: -march=armv8.6-a -mtune=generic | 15.1: -mcpu=apple-m2
  clang | 9.0:12.0 -march=armv8.5-a | 13.0: -mcpu=apple-m1 | 16.0: -mcpu=apple-m2
  apple-clang | 11.0:12.5 -march=armv8.5-a | 13.0:14.0.2 -mcpu=apple-m1 | 14.0.2: -mcpu=apple-m2
m3
  gcc | 10.1: -march=armv8.6-a -mtune=generic | 15.1: -mcpu=apple-m3
  clang | 9.0:12.0 -march=armv8.5-a | 13.0: -mcpu=apple-m1 | 16.0: -mcpu=apple-m3
  apple-clang | 11.0:12.5 -march=armv8.5-a | 13.0:14.0.2 -mcpu=apple-m1 | 14.0.2:15 -mcpu=apple-m2 | 16: -mcpu=apple-m3
m4
  gcc | 14.1: -march=armv9.2-a+sme2 -fno-tree-vectorize -fno-tree-slp-vectorize -mtune=generic
  clang | 9.0:12.0 -march=armv8.5-a | 13.0: -mcpu=apple-m1 | 16.0:18 -mcpu=apple-m3 | 19: -mcpu=apple-m4
  apple-clang | 11.0:12.5 -march=armv8.5-a | 13.0:14.0.2 -mcpu=apple-m1 | 14.0.2:15 -mcpu=apple-m2 | 16: -mcpu=apple-m3 | 17: -mcpu=apple-m4
arm
  clang | : -march=arm -mcpu=generic
riscv64
  gcc | 7.1: -march=rv64gc
  clang | 9.0: -march=rv64gc
u74mc
  gcc | 10.2: -march=rv64gc -mtune=sifive-7-series
  clang | 12.0: -march=rv64gc -mtune=sifive-7-series
x60
  gcc | 14: -march=rv64imafdcv_zicbom_zicboz_zicntr_zicond_zicsr_zifencei_zihintpause_zihpm_zfh_zfhmin_zca_zcd_zba_zbb_zbc_zbs_zkt_zve32f_zve32x_zve64d_zve64f_zve64x_zvfh_zvfhmin_zvkt_sscofpmf_sstc_svinval_svnapot_svpbmt
  clang | 21.0: -march=rv64i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_zicsr2p0_zmmul1p0_zaamo1p0_zalrsc1p0_zca1p0_zcd1p0
`;
