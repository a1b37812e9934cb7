/** Where a prefix keeps the variables of its build. */
export const ENVIRONMENT_RECORD = ".spack/spack-build-env.txt";

/** Tells that file from one that holds the builder's whole session, as Spack's does. */
export const ENVIRONMENT_HEADER = "# What tspack and the recipes set for this build.\n";
