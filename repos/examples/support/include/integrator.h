#ifndef INTEGRATOR_H
#define INTEGRATOR_H

#ifdef __cplusplus
extern "C" {
#endif

/* The method and the language of this provider. */
const char *integrator_name(void);

/* Moves a planet forward by a time of `step`. */
void integrator_advance(double position[2], double velocity[2], double step);

#ifdef __cplusplus
}
#endif

#endif
