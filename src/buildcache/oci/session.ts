/* Requests to one registry, with the basic or bearer authentication that it asks for. */
import { authorizationOf, type Credentials } from "../../config/mirrors.ts";
import type { DownloadOptions } from "../../system/download.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import {
  HttpClient,
  type HttpRequest,
  type HttpResponse,
  type ReadResponse,
} from "../../system/http-client.ts";

/** One for reading, one for writing, and one for a token that has just expired. */
const LOGINS_PER_REQUEST = 3;
/** A registry reads a whole layer again before it answers an upload. */
const UPLOAD_TIMEOUT_SECONDS = 300;

/** The parameters of one scheme in a WWW-Authenticate header, if the header offers it. */
export function challengeFor(scheme: string, header: string): Map<string, string> | undefined {
  const offers = new Map<string, Map<string, string>>();
  let parameters = new Map<string, string>();
  const items = /([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;
  for (const [, name, quoted, bare] of header.matchAll(items)) {
    const value = (quoted as string | undefined)?.replace(/\\(.)/g, "$1") ?? bare;
    if (value === undefined) offers.set(name.toLowerCase(), (parameters = new Map()));
    else parameters.set(name.toLowerCase(), value);
  }
  return offers.get(scheme);
}

export class RegistrySession {
  readonly #client: HttpClient;
  readonly #uploader: HttpClient;
  readonly #scopes = new Set<string>();
  /** Replaced at each login, so that requests refused together can tell that one of them did it. */
  #headers: Promise<Record<string, string>> = Promise.resolve({});

  constructor(
    readonly origin: string,
    private readonly credentials: () => Credentials,
    private readonly network: DownloadOptions,
  ) {
    this.#client = new HttpClient(network);
    this.#uploader = new HttpClient({ ...network, timeoutSeconds: UPLOAD_TIMEOUT_SECONDS });
  }

  /** A registry may name other hosts for uploads and pages. They get no credentials. */
  async send<Result>(url: URL, request: HttpRequest, read: ReadResponse<Result>): Promise<Result> {
    const client = request.method === "PUT" ? this.#uploader : this.#client;
    for (let logins = 0; ; logins++) {
      const used = this.#headers;
      const headers = { ...request.headers, ...(url.origin === this.origin && (await used)) };
      const answer = await this.#explained(url, () =>
        client.send<{ challenge: string } | { result: Result }>(
          url,
          { ...request, headers },
          async (response) =>
            // Were another host's challenge answered, the login would go wherever it says.
            response.statusCode === 401 && response.url.origin === this.origin
              ? { challenge: String(response.headers["www-authenticate"] ?? "") }
              : { result: await read(response) },
        ),
      );
      if ("result" in answer) return answer.result;
      if (used !== this.#headers) logins--;
      else if (logins >= LOGINS_PER_REQUEST) throw this.refusal();
      else await (this.#headers = this.#logIn(answer.challenge, headers.authorization));
    }
  }

  refusal(detail = ""): TspackError {
    const { id, token } = this.credentials();
    const hasLogin = id !== undefined || token !== undefined;
    const what = hasLogin ? "refused the login, or denies it access" : "needs a login";
    return new TspackError("REGISTRY_DENIED", `The registry at ${this.origin} ${what}${detail}.`, {
      hint: hasLogin
        ? "Check the variables that the mirror's access_pair names, and the repository's name."
        : "Give its mirror one with `tspack mirror set --oci-username NAME --oci-password-variable VARIABLE`.",
    });
  }

  async #logIn(challenge: string, refused: string | undefined): Promise<Record<string, string>> {
    const own = authorizationOf(this.credentials());
    const bearer = challengeFor("bearer", challenge);
    if (bearer && !own.authorization?.startsWith("Bearer")) {
      return { authorization: `Bearer ${await this.#fetchToken(bearer, own)}` };
    }
    // Trying a wrong password again can lock an account.
    if (own.authorization === undefined || own.authorization === refused) throw this.refusal();
    return own;
  }

  #fetchToken(challenge: Map<string, string>, headers: Record<string, string>): Promise<string> {
    const realm = challenge.get("realm") ?? "";
    const url = URL.canParse(realm) ? new URL(realm) : undefined;
    if (!url || ![new URL(this.origin).protocol, "https:"].includes(url.protocol)) {
      const message = `The registry at ${this.origin} wants a login at "${realm}", which is not an https URL.`;
      throw new TspackError("REGISTRY_FAILED", message, { hint: "Tell its administrator." });
    }
    // One token serves all that was asked for so far, or reads and writes would oust each other's.
    for (const scope of challenge.get("scope")?.split(" ") ?? []) this.#scopes.add(scope);
    for (const scope of this.#scopes) url.searchParams.append("scope", scope);
    const service = challenge.get("service");
    if (service) url.searchParams.set("service", service);
    const readToken = async ({ statusCode, body }: HttpResponse): Promise<string> => {
      if (statusCode === 401 || statusCode === 403) throw this.refusal();
      // A parser's message would quote the answer, which may hold a token.
      const answer = (await body.json().catch(() => null)) as Record<string, unknown> | null;
      const token = answer?.token ?? answer?.access_token;
      if (statusCode === 200 && typeof token === "string") return token;
      throw new Error(`its login service answered with status ${statusCode} and no token`);
    };
    return this.#explained(url, () => this.#client.send(url, { headers }, readToken));
  }

  async #explained<Result>(url: URL, exchange: () => Promise<Result>): Promise<Result> {
    try {
      return await exchange();
    } catch (cause) {
      this.network.signal?.throwIfAborted();
      if (cause instanceof TspackError) throw cause;
      const isPlain = /wrong version number|packet length too long/.test(messageOf(cause));
      const reason = isPlain ? "it does not speak HTTPS" : messageOf(cause).trim();
      const hint = isPlain
        ? "For a registry without TLS, write oci+http://HOST/NAME."
        : /certificate/i.test(reason)
          ? "Name your certificate authority in config:ssl_certs, or pass -k to skip the check."
          : "Check the URL, the network and the proxy settings.";
      const message = `Cannot use the registry at ${url.origin}: ${reason}.`;
      throw new TspackError("REGISTRY_FAILED", message, { hint, cause });
    }
  }
}
