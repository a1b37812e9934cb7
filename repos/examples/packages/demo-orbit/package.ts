import { makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "Example C++ program: follows a planet once around its sun",
  directory: "src",
  versions: [{ version: "1.0" }],
  dependencies: ["cxx", "demo-integrator"],
  async makeArgs({ prefix, dependency }) {
    const { linkFlags } = await dependency("demo-integrator").libs();
    return [`PREFIX=${prefix}`, `LDLIBS=${linkFlags.join(" ")}`];
  },
  setupRunEnvironment(env, { dependency }) {
    env.set("ORBIT_INTEGRATOR", dependency("demo-integrator").spec.name);
  },
  tests: { test_orbit: ({ prefix, run }) => run(`${prefix}/bin/orbit`) },
});
