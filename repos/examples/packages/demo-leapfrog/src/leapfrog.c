#include <gravity.h>
#include <integrator.h>

const char *integrator_name(void) { return "leapfrog (C)"; }

static void kick(const double position[2], double velocity[2], double time) {
  double acceleration[2];
  gravity_acceleration(position, acceleration);
  for (int axis = 0; axis < 2; axis++) velocity[axis] += time * acceleration[axis];
}

void integrator_advance(double position[2], double velocity[2], double step) {
  kick(position, velocity, step / 2);
  for (int axis = 0; axis < 2; axis++) position[axis] += step * velocity[axis];
  kick(position, velocity, step / 2);
}
