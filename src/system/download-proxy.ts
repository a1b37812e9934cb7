type Variables = Readonly<Record<string, string | undefined>>;

function isExempt(url: URL, exemptions: string): boolean {
  const port = url.port || (url.protocol === "https:" ? "443" : "80");
  const bare = (host: string): string => host.replace(/^\[|\]$/g, "");
  const host = bare(url.hostname);
  return exemptions
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      if (entry === "*") return true;
      const [, name = entry, onlyPort = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      const domain = bare(name).replace(/^\*?\./, "");
      return domain !== "" && onlyPort === port && (host === domain || host.endsWith(`.${domain}`));
    });
}

/** The proxy for `url` by the variables that curl reads, if any. */
export function proxyFor(url: URL, variables: Variables): string | undefined {
  const read = (name: string): string | undefined =>
    variables[name] || variables[name.toUpperCase()];
  const proxy = read(`${url.protocol.slice(0, -1)}_proxy`) || read("all_proxy");
  if (!proxy || isExempt(url, read("no_proxy") ?? "")) return undefined;
  return proxy.includes("://") ? proxy : `http://${proxy}`;
}
