import { integratorPackage } from "../../support/integrator.ts";

export default integratorPackage({
  description: "Example provider of demo-integrator, in Fortran: the Runge-Kutta method",
  language: "fortran",
  source: "rk4.f90",
});
