#ifndef GRAVITY_H
#define GRAVITY_H

#ifdef __cplusplus
extern "C" {
#endif

/* The sun is at the origin. The units make an orbit of radius 1 have speed 1. */
void gravity_acceleration(const double position[2], double acceleration[2]);

#ifdef __cplusplus
}
#endif

#endif
