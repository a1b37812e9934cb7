import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";

export function node(name, version, fields = {}) {
  const place = { namespace: "builtin", platform: "linux", os: "rhel8", target: "x86_64_v3" };
  return ConcreteSpec.create({ name, version: Version.parse(version), ...place, ...fields });
}

export const edge = (spec, types, virtuals = []) => ({ spec, types, virtuals });

/** app links mpich and zlib; mpich links zlib too, and is built with cmake. */
export function sampleGraph() {
  const llvm = node("llvm", "17.0.6", { external: { path: "/usr", extraAttributes: {} } });
  const compiler = edge(llvm, ["build"], ["cxx", "c"]);
  const zlib = node("zlib", "1.3.1", { variants: new Map([["shared", false]]), edges: [compiler] });
  const mpich = node("mpich", "4.2", {
    edges: [edge(zlib, ["link"]), edge(node("cmake", "3.30"), ["build"])],
  });
  return node("app", "2.1.0", {
    variants: new Map(Object.entries({ shared: true, api: "v2", libs: ["static", "dynamic"] })),
    patches: ["f".repeat(64), "a".repeat(64)],
    flags: { cflags: ["-O2", "-g"] },
    edges: [edge(zlib, ["run"]), edge(mpich, ["link", "build"], ["mpi"]), compiler],
  });
}
