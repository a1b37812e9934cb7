const SIGNED =
  /^-----BEGIN PGP SIGNED MESSAGE-----\r?\n(?:[^\r\n]+\r?\n)*\r?\n(.*?)^-----BEGIN PGP SIGNATURE-----/ms;

export const isSigned = (document: string): boolean =>
  document.startsWith("-----BEGIN PGP SIGNED MESSAGE-----");

/** What a document says, whether or not it is signed. Nothing is checked. */
export async function withoutSignature(document: string): Promise<string> {
  return (isSigned(document) && SIGNED.exec(document)?.[1].replace(/^- /gm, "")) || document;
}
