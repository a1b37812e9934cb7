const MACH_O = /^(feedfac[ef]|c[ef]faedfe|cafebabe0000000)/;

/** A Java class starts like a universal binary, but its next word is far larger. */
export const isMachO = (head: Buffer): boolean => MACH_O.test(head.toString("hex", 0, 8));
