/** The release of Spack whose files, commands and recipes tspack takes. */
export const SPACK_VERSION = "1.3.0";
