import { join } from "node:path";
import { Config } from "../../src/config/config.ts";
import type { Scope } from "../../src/config/scope.ts";
import type { ConfigInputs } from "../../src/config/config-inputs.ts";
import { temporaryDirectory } from "./temporary.ts";

export interface TestConfigOptions extends Partial<ConfigInputs> {
  /** Scopes above the user's, given the folder that holds the files. */
  scopes?: (directory: string) => Scope[];
}

/**
 * The factory settings, and above them a user scope that holds `files`, for the current test. That
 * folder is also HOME, and has the instance root in `instance/` and the system scope in `system/`.
 */
export function testConfig(
  files: Record<string, string | Uint8Array> = {},
  { scopes, variables, ...overrides }: TestConfigOptions = {},
): Config {
  const directory = temporaryDirectory(files);
  const inputs: ConfigInputs = {
    variables: {
      HOME: directory,
      TMPDIR: join(directory, "tmp"),
      TSPACK_HOME: join(directory, "instance"),
      SPACK_USER_CONFIG_PATH: directory,
      SPACK_SYSTEM_CONFIG_PATH: join(directory, "system"),
      ...variables,
    },
    workingDirectory: directory,
    host: () => ({ platform: "linux", os: "debian12", target: "haswell" }),
    warn() {},
    ...overrides,
  };
  return new Config(inputs, scopes?.(directory));
}
