#include <integrator.h>

#include <cmath>
#include <iomanip>
#include <iostream>

int main() {
  const int steps = 100;
  const double year = 2 * std::acos(-1.0);
  double position[] = {1, 0};
  double velocity[] = {0, 1};
  for (int step = 0; step < steps; step++) integrator_advance(position, velocity, year / steps);

  const double miss = std::hypot(position[0] - 1, position[1]);
  std::cout << "One orbit in " << steps << " steps of " << integrator_name() << " ends "
            << std::scientific << std::setprecision(1) << miss << " from where it began.\n";
  return miss < 0.1 ? 0 : 1;
}
