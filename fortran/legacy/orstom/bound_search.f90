!> The search for the bound XO that PLOGN, PGAMA, PEXGE and PEXGEF share (12.3.3, 12.4.3, 12.5.3).
!> XO stands AS (XM - XI) outside the nearest observation XI, and AS follows case B of 11.3.
!>
!> Departures: the equations see the distances to XO in units of the gap between XO and XI, which
!> keeps their digits; and far from the sample, where both sides of any equation draw together,
!> meeting the tolerance counts only once the solution is bracketed.
module bound_search
  use inversion, only: step_search, search_above, advance, most_steps
  use kinds, only: dp
  use orstom_arguments, only: fitted
  use status_codes, only: no_solution, no_convergence
  implicit none(type, external)
  private
  public :: find_bound

  !> Values of AS. Past `farthest` the equations hold only noise, and XS is taken if in `reach`.
  real(dp), parameter :: far = 64, farthest = 2.0_dp**12, reach = 2.0_dp**24

  abstract interface
    !> `v` is (distance to XO)/gap - 1. A positive `residual` sends XO away from the sample.
    pure subroutine bound_equation(v, shape, residual)
      import :: dp
      implicit none(type, external)
      real(dp), intent(in) :: v(:)
      real(dp), intent(inout) :: shape
      real(dp), intent(out) :: residual
    end subroutine bound_equation
  end interface

contains

  !> Sets XO and the shape of `fit`. `side` is the sign of the scale.
  pure subroutine find_bound(x, xs, side, start, tolerance, equation, fit)
    real(dp), intent(in) :: x(:), xs, side, start, tolerance
    procedure(bound_equation) :: equation
    type(fitted), intent(inout) :: fit
    type(step_search) :: search
    real(dp), allocatable :: distance(:)
    real(dp) :: xi, unit, room, gap, residual
    integer :: step

    xi = side*minval(side*x)
    allocate (distance, source=side*(x - xi))
    unit = sum(distance/size(x))
    room = side*(xi - xs)
    fit%at_observation = .false.
    search = search_above(0.0_dp, start)
    do step = 1, most_steps
      gap = search%x*unit
      call equation(distance/gap, fit%shape, residual)
      if (abs(residual) < tolerance .and. (search%bracketed .or. search%x < far)) exit
      if (residual > 0 .and. gap >= room) exit
      call advance(search, residual > 0)
      if (search%exhausted) exit
      if (search%x > farthest) then
        if (room > reach*unit) fit%status = no_solution
        if (fit%status == no_solution) return
        gap = room
        exit
      end if
      fit%at_observation = .not. search%bracketed .and. &
                           search%x*unit < 4*spacing(max(abs(xi), unit))
      if (fit%at_observation) exit
    end do
    if (step > most_steps) fit%status = no_convergence
    fit%xo = xi - side*gap
    fit%at_limit = gap >= room
    if (fit%at_limit) then
      fit%xo = xs
      call equation(distance/room, fit%shape, residual)
    end if
  end subroutine find_bound
end module bound_search
