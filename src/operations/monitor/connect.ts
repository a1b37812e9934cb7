import { networkOptions } from "../../config/network-options.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { MonitorConnection } from "../../monitor/client/connection.ts";
import { API_PREFIX, DEFAULT_PORT, TOKEN_VARIABLE } from "../../monitor/vocabulary.ts";
import { usageError } from "../../system/errors.ts";
import type { MonitorAddress } from "./monitored.ts";

function siteAt(host: string): URL {
  const text = `${host.includes("://") ? "" : "http://"}${host.replace(/\/*$/, "/")}`;
  if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text);
  throw usageError("--monitor-host is not an HTTP URL.", "Give one like https://monitor.example.");
}

export function connectionTo(context: Context, options: MonitorAddress): MonitorConnection {
  const address = {
    site: siteAt(options.monitorHost ?? `127.0.0.1:${DEFAULT_PORT}`),
    prefix: (options.monitorPrefix ?? API_PREFIX).replace(/^\/+|\/+$/g, ""),
    token: context.variables[TOKEN_VARIABLE]?.trim(),
  };
  return new MonitorConnection(address, networkOptions(configOf(context), context.variables));
}

/** Where reports wait to be uploaded. */
export function savedReportsFolder(context: Context): string {
  const config = configOf(context);
  return (
    config.pathAt(["config", "monitor_dir"]) ??
    config.expandPath("$user_cache_path/reports/monitor")
  );
}
