/* Node trusts only its own list of authorities, but sites add theirs to the system's. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createSecureContext, rootCertificates, type SecureContext } from "node:tls";
import type { DownloadOptions } from "./download.ts";
import { hasErrorCode } from "./errors.ts";

const SYSTEM_PLACES = [
  "/etc/ssl/certs/ca-certificates.crt", // Debian
  "/etc/pki/tls/certs/ca-bundle.crt", // Red Hat
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "/etc/ssl/ca-bundle.pem", // SUSE
  "/etc/ssl/cert.pem", // Alpine, macOS and the BSDs
  "/etc/ssl/certs",
  "/etc/pki/tls/certs",
];
/** In a system's folder OpenSSL trusts only these. Servers keep their own certificates there too. */
const HASHED_NAME = /^[\da-f]{8}\.\d+$/;
const CERTIFICATE = /-----BEGIN ((?:TRUSTED |X509 )?CERTIFICATE)-----[^-]+-----END \1-----/g;

/** Those in a file, or in the files of a folder whose names match. */
function readCertificates(path: string, names?: RegExp): string[] {
  try {
    return readFileSync(path, "latin1").match(CERTIFICATE) ?? [];
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR", "EACCES", "ELOOP")) return [];
    if (!hasErrorCode(error, "EISDIR")) throw error;
  }
  if (!names) return [];
  return readdirSync(path).flatMap((name) =>
    names.test(name) ? readCertificates(join(path, name)) : [],
  );
}

/** Parsing the authorities costs more than many a download, so it is done once. */
const contexts = new Map<string, SecureContext>();

export function trustedAuthorities(options: DownloadOptions): SecureContext {
  const { certificates, variables = process.env } = options;
  const { SSL_CERT_FILE, SSL_CERT_DIR = "", CURL_CA_BUNDLE, NODE_EXTRA_CA_CERTS } = variables;
  const named = [certificates, SSL_CERT_FILE, CURL_CA_BUNDLE, NODE_EXTRA_CA_CERTS]
    .concat(SSL_CERT_DIR.split(":"))
    .filter((path): path is string => !!path);
  const key = named.join("\0");
  if (!contexts.has(key)) {
    const all = [
      ...named.flatMap((path) => readCertificates(path, /./)),
      ...SYSTEM_PLACES.flatMap((path) => readCertificates(path, HASHED_NAME)),
      ...rootCertificates,
    ];
    const ca = [...new Map(all.map((text) => [text.replace(/\s/g, ""), text])).values()];
    // As in curl, it is enough to trust a site's intermediate authority.
    contexts.set(key, createSecureContext({ ca, allowPartialTrustChain: true }));
  }
  return contexts.get(key)!;
}
