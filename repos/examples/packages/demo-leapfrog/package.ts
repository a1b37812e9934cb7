import { integratorPackage } from "../../support/integrator.ts";

export default integratorPackage({
  description: "Example provider of demo-integrator, in C: the leapfrog method",
  language: "c",
  source: "leapfrog.c",
});
