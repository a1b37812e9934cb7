import { BlockList, isIP } from "node:net";

type Variables = Readonly<Record<string, string | undefined>>;

export interface ProxyChoice {
  readonly url: string;
  /** For messages, such as "http://gate:3128 (from $https_proxy)". */
  readonly label: string;
}

export const withoutBrackets = (host: string): string => host.replace(/^\[|\]$/g, "");

/** Whether `host` is an address within a network such as 10.0.0.0/8. */
function isInNetwork(host: string, network: string): boolean {
  const [, base = "", bits] = /^(.*)\/(\d+)$/.exec(network) ?? [];
  const version = isIP(host);
  if (!version || isIP(base) !== version || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(base, Number(bits), family);
  return list.check(host, family);
}

function isExempt(url: URL, exemptions: string): boolean {
  const port = url.port || (url.protocol === "https:" ? "443" : "80");
  const bare = (name: string): string => withoutBrackets(name).replace(/^\*?\.|\.$/g, "");
  const host = bare(url.hostname);
  return exemptions
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      if (entry === "*" || isInNetwork(host, entry)) return true;
      const [, name = entry, onlyPort = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      const domain = bare(name);
      return domain !== "" && onlyPort === port && (host === domain || host.endsWith(`.${domain}`));
    });
}

/** The proxy for `url` by the variables that curl reads, if any. */
export function proxyFor(url: URL, variables: Variables): ProxyChoice | undefined {
  const name = [`${url.protocol.slice(0, -1)}_proxy`, "all_proxy"]
    .flatMap((lower) => [lower, lower.toUpperCase()])
    .find((candidate) => variables[candidate]);
  if (!name || isExempt(url, variables.no_proxy || variables.NO_PROXY || "")) return undefined;
  const written = variables[name]!.trim();
  const address = written.includes("://") ? written : `http://${written}`;
  // A password may hold a slash, so all up to the last "@" goes.
  const shown = address.replace(/:\/\/.*@/s, "://");
  return { url: address, label: `${shown} (from $${name})` };
}
