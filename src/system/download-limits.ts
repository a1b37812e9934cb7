export const DEFAULT_ATTEMPTS = 4;

/** How long a server may stay silent; 0 is for ever. */
export const silenceMilliseconds = (options: { readonly timeoutSeconds?: number }): number =>
  (options.timeoutSeconds ?? 30) * 1000;
