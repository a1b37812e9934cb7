/** The command line loads these from node_modules: they have native parts, or are large and rarely needed. */
export const UNBUNDLED_LIBRARIES = [
  "esbuild",
  "fs-native-extensions",
  "libsql",
  // OpenPGP.js loads it by itself, for curves that WebCrypto lacks.
  "eckey-utils",
  "@aws-sdk/credential-providers",
];
