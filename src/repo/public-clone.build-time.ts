import { cloneNameOf } from "./clone-name.ts";

const url = "https://github.com/spack/spack-packages.git";

/** Every `load` looks for this clone, and would spend a tenth of its time loading node:crypto. */
export const publicClone = { url, name: cloneNameOf(url) };
