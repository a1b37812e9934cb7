import { describe, expect, it } from "vitest";
import { packageRoot } from "../../src/system/package-root.ts";
import { hasReference, hasTools, preparedPath } from "../support/requirements.ts";
import { temporarySandbox } from "../support/temporary.ts";

describe.runIf(hasTools("gcc", "g++", "gfortran", "make"))("the example stack", () => {
  it("builds and runs offline on a fresh instance, with either provider", async () => {
    const sandbox = temporarySandbox();
    expect(await sandbox.tspack("run", "demo-orbit", "--", "orbit")).toContain(
      "One orbit in 100 steps of leapfrog (C) ends 8.3e-03 from where it began.",
    );
    const fortran = ["run", "demo-orbit", "^demo-rk4", "--"];
    expect(await sandbox.tspack(...fortran, "orbit")).toMatch(
      /Runge-Kutta \(Fortran\) ends \S+e-06/,
    );
    expect(await sandbox.tspack(...fortran, "printenv", "ORBIT_INTEGRATOR")).toBe("demo-rk4");
  });
});

const mirror = preparedPath("source-mirror");

describe.runIf(hasReference() && hasTools(mirror, "g++", "make", "cmake", "pkgconf"))(
  "upstream archives",
  () => {
    it("install glog and gflags, which a program then compiles and links against", async () => {
      const sandbox = temporarySandbox({
        ".spack/mirrors.yaml": `mirrors::\n  local: file://${mirror}\n`,
        "hello.cc": `#include <gflags/gflags.h>
        #include <glog/logging.h>
        DEFINE_string(name, "nobody", "whom to greet");
        int main(int count, char** words) {
          gflags::ParseCommandLineFlags(&count, &words, true);
          google::InitGoogleLogging(words[0]);
          LOG(INFO) << "hello " << FLAGS_name;
        }`,
      });
      await sandbox.tspack("install", "glog");
      expect(await sandbox.tspack("find", "-x", "--format", "{name}@{version}")).toBe("glog@0.6.0");

      const script = `set -e
      . "${packageRoot}/share/spack/setup-env.sh"
      tspack load glog
      g++ hello.cc -o hello $(pkgconf --cflags --libs libglog gflags) \\
        -Wl,-rpath,"$(pkgconf --variable=libdir libglog):$(pkgconf --variable=libdir gflags)"
      ./hello --name=world --logtostderr
      ldd "$GLOG_ROOT"/lib*/libglog.so`;
      const { stdout, stderr, exitCode } = await sandbox.spawn("bash", ["-c", script]);
      expect(exitCode, stderr).toBe(0);
      expect(stderr).toMatch(/hello\.cc:\d+\] hello world/);
      expect(stdout).toContain(`=> ${await sandbox.tspack("location", "-i", "gflags")}/lib`);
    });
  },
);
