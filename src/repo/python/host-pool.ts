/* Starting Python takes longer than many builds, so a host serves one session after another. */
import type { LanguageOptions } from "../recipe-language.ts";
import { PythonHost, type HostClient } from "./host.ts";

export interface Lease {
  readonly host: PythonHost;
  /** Closes the session that was opened on the host. */
  release(): Promise<void>;
}

interface Member {
  readonly host: PythonHost;
  /** Ends the host and everything that it started. */
  readonly ending: AbortController;
}

export class HostPool {
  readonly #idle: Member[] = [];
  #isClosed = false;

  constructor(private readonly languageOptions: LanguageOptions) {}

  lease(client: HostClient, signal?: AbortSignal): Lease {
    signal?.throwIfAborted();
    const member = this.#idle.pop() ?? this.#start(client);
    const { host, ending } = member;
    const end = (): void => ending.abort(signal?.reason);
    signal?.addEventListener("abort", end);
    host.client = client;
    host.setIdle(false);

    const release = async (): Promise<void> => {
      const isUsable = await host.call("close_session").then(
        () => !ending.signal.aborted,
        () => false,
      );
      signal?.removeEventListener("abort", end);
      if (!isUsable || this.#isClosed) return host.close();
      host.client = { answers: {} };
      host.setIdle(true);
      this.#idle.push(member);
    };
    return { host, release };
  }

  /** Ends the idle hosts. One that is lent ends when it comes back. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const hosts = this.#idle.splice(0).map(({ host }) => host);
    for (const host of hosts) host.setIdle(false);
    await Promise.all(hosts.map((host) => host.close()));
  }

  #start(client: HostClient): Member {
    const ending = new AbortController();
    return { host: new PythonHost(this.languageOptions, client, ending.signal), ending };
  }
}
