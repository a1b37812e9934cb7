import type { DownloadOptions } from "../system/download.ts";
import type { Config } from "./config.ts";

type Variables = Readonly<Record<string, string | undefined>>;

/** What config says about reaching any server. */
export function networkOptions(config: Config, variables: Variables): DownloadOptions {
  const values = config.get("config");
  return {
    variables,
    timeoutSeconds: values.connect_timeout,
    insecure: values.verify_ssl === false,
    certificates: config.pathAt(["config", "ssl_certs"]),
  };
}
