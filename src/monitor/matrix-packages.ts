import type { SpecName } from "./api-types.ts";
import type { MatrixRecord } from "./records.ts";

/** Those that head its columns and rows, some more than once. */
export const packagesOfMatrix = ({
  replacements,
  rows,
}: Pick<MatrixRecord, "replacements" | "rows">): SpecName[] => [
  ...replacements,
  ...rows.flatMap(({ consumer, original }) => (consumer ? [consumer, original] : [original])),
];
