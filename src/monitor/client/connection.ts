import type { DownloadOptions } from "../../system/download.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { HttpClient, type HttpRequest } from "../../system/http-client.ts";
import { isLoopback } from "../../system/is-loopback.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import type { MonitorRecord } from "../records.ts";
import { SERVICE_NAME, TOKEN_VARIABLE } from "../vocabulary.ts";
import { reportText } from "./saved-reports.ts";

export interface MonitorAddress {
  /** Where the page is. It ends in a slash. */
  readonly site: URL;
  /** The path of the API below it. */
  readonly prefix: string;
  readonly token: string | undefined;
}

interface Answer {
  readonly service?: string;
  readonly error?: { readonly message?: string };
}

/** An install must end even if config says to wait for ever on servers. */
const TIMEOUT_SECONDS = 10;

const TOKEN_HINT = `Set ${TOKEN_VARIABLE} to a token that \`tspack monitor token create\` made on the monitor's machine.`;

export class MonitorConnection {
  readonly #http: HttpClient;
  readonly name: string;

  constructor(
    private readonly address: MonitorAddress,
    network: DownloadOptions,
  ) {
    this.name = withoutCredentials(address.site.href).replace(/\/$/, "");
    this.#http = new HttpClient({
      ...network,
      // A proxy cannot reach this machine's own monitor, and would see the token.
      ...(isLoopback(address.site.hostname) && {
        variables: { ...network.variables, no_proxy: "*" },
      }),
      timeoutSeconds: network.timeoutSeconds || TIMEOUT_SECONDS,
      attempts: 2,
    });
  }

  /** Fails unless the monitor is up and takes the token. */
  check(): Promise<void> {
    return this.send([]);
  }

  async send(records: readonly MonitorRecord[]): Promise<void> {
    const { token } = this.address;
    if (!token) {
      throw new TspackError("MONITOR_TOKEN", `The monitor at ${this.name} needs a token.`, {
        hint: TOKEN_HINT,
      });
    }
    const { status, answer } = await this.#request("reports", {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: Buffer.from(reportText(records)),
    });
    if (status === 200 && answer?.service === SERVICE_NAME) return;
    if (status === 401) {
      throw new TspackError("MONITOR_TOKEN", `The monitor at ${this.name} refused the token.`, {
        hint: TOKEN_HINT,
      });
    }
    const reason = answer?.error?.message;
    if (reason && status !== 404) {
      const message = `The monitor at ${this.name} refused a report. ${reason}`;
      throw new TspackError("MONITOR_REFUSED", message);
    }
    throw new TspackError(
      "NOT_A_MONITOR",
      `No monitor answers at ${this.name} (status ${status}).`,
      {
        hint: "Check --monitor-host and --monitor-prefix.",
      },
    );
  }

  async #request(path: string, request: HttpRequest): Promise<{ status: number; answer?: Answer }> {
    const { site, prefix } = this.address;
    const url = new URL(site);
    url.pathname += [prefix, path].filter(Boolean).join("/");
    try {
      return await this.#http.send(url, request, async ({ statusCode, body }) => ({
        status: statusCode,
        answer: (await body.json().catch(() => undefined)) as Answer | undefined,
      }));
    } catch (cause) {
      const message = `Cannot reach the monitor at ${this.name}: ${messageOf(cause)}.`;
      throw new TspackError("MONITOR_UNREACHABLE", message, {
        cause,
        hint: "Start it with `tspack monitor serve`, or name another with --monitor-host.",
      });
    }
  }
}
