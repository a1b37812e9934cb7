#include "gravity.h"

#include <math.h>

void gravity_acceleration(const double position[2], double acceleration[2]) {
  double distance = hypot(position[0], position[1]);
  for (int axis = 0; axis < 2; axis++) {
    acceleration[axis] = -position[axis] / (distance * distance * distance);
  }
}
