export const unsafe = { breaks: true, verdict: "unsafe" } as const;
/** The binaries cannot prove these, but they must not pass for safe. */
export const doubtful = { breaks: true, verdict: "unknown" } as const;

export const newParameter = {
  header: "int half(«int¦double» x);",
  library: "int half(«int¦double» x) { return x / 2; }",
  main: "show(half(42));",
};
export const removal = {
  header: "int one(void); «int two(void);¦»",
  library: "int one(void) { return 1; } «int two(void) { return 2; }¦»",
  main: "show(one() + two());",
  evidence: /two, which .* is missing/,
};
