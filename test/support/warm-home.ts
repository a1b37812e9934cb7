import { Sandbox } from "./sandbox.ts";

/**
 * Vitest's global set-up. A first run indexes the bundled recipes and looks for compilers, which
 * takes longer than most tests do. It is done once here, and each sandbox starts with a copy.
 */
export default async function warmHome(): Promise<() => void> {
  const sandbox = new Sandbox({ warm: false });
  await sandbox.attempt(["spec", "demo-orbit"]);
  process.env.TSPACK_TEST_WARM_SCOPE = sandbox.path(".spack");
  return () => sandbox.remove();
}
