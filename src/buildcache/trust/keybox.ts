const OPENPGP_RECORD = 2;
const RECORD_HEADER_BYTES = 16;

/** The public keys in GnuPG's pubring.kbx, each as OpenPGP packets. */
export function keysInKeybox(keybox: Buffer): Buffer[] {
  const keys: Buffer[] = [];
  for (let at = 0; at + RECORD_HEADER_BYTES <= keybox.length;) {
    if (keybox[at + 4] === OPENPGP_RECORD) {
      const start = at + keybox.readUInt32BE(at + 8);
      keys.push(keybox.subarray(start, start + keybox.readUInt32BE(at + 12)));
    }
    at += keybox.readUInt32BE(at) || Infinity;
  }
  return keys;
}
