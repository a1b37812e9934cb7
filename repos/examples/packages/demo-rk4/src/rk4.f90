module rk4
  use iso_c_binding
  implicit none

  character(kind=c_char, len=22), target :: method = "Runge-Kutta (Fortran)"//c_null_char

  interface
    subroutine gravity_acceleration(position, acceleration) bind(c)
      import :: c_double
      real(c_double), intent(in) :: position(2)
      real(c_double), intent(out) :: acceleration(2)
    end subroutine
  end interface

contains

  type(c_ptr) function integrator_name() bind(c)
    integrator_name = c_loc(method)
  end function

  ! A state is the position followed by the velocity.
  function slope(state)
    real(c_double), intent(in) :: state(4)
    real(c_double) :: slope(4)
    slope(1:2) = state(3:4)
    call gravity_acceleration(state(1:2), slope(3:4))
  end function

  subroutine integrator_advance(position, velocity, step) bind(c)
    real(c_double), intent(inout) :: position(2), velocity(2)
    real(c_double), value :: step
    real(c_double), dimension(4) :: state, k1, k2, k3, k4
    state = [position, velocity]
    k1 = slope(state)
    k2 = slope(state + step/2*k1)
    k3 = slope(state + step/2*k2)
    k4 = slope(state + step*k3)
    state = state + step/6*(k1 + 2*k2 + 2*k3 + k4)
    position = state(1:2)
    velocity = state(3:4)
  end subroutine

end module
