import { TspackError } from "../../src/system/errors.ts";

/** Null when the input is refused; any other failure is a bug, and is thrown on. */
export function unlessRefused(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof TspackError) return null;
    throw error;
  }
}
