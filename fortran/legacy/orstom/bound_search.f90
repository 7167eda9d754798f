!> The search for the bound XO that PLOGN, PGAMA, PEXGE and PEXGEF share (12.3.3, 12.4.3, 12.5.3).
!> XO stands AS (XM - XI) outside the nearest observation XI, and AS follows case B of 11.3.
!> The equations see the distances to XO in units of the gap between XO and XI, which keeps their
!> digits.
!>
!> Far from the sample both sides of any equation draw together, and the listings stop there as if
!> at a root. Unless `listed`, the search first goes on to look for a true root, or for XS.
!> The listings test XS only when XO has still to recede, so as `listed` a root may lie past it.
module pyhydro_bound_search
  use pyhydro_inversion, only: step_search, search_above, advance, most_steps
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: orstom_fit
  use pyhydro_status, only: ok, no_convergence
  implicit none
  private
  public :: find_bound, confirm_root, lost_in_single

  !> Values of AS. Past `farthest` the equations hold only noise, and XS is taken if in `reach`.
  real(dp), parameter, public :: far = 64, farthest = 2.0_dp**12
  real(dp), parameter :: reach = 2.0_dp**24
  !> From this AS on, an equation is flat enough for a tolerance to pass for a root.
  real(dp), parameter :: flat = 4

  abstract interface
    !> `v` is (distance to XO)/gap - 1. A positive `residual` sends XO away from the sample.
    pure subroutine bound_equation(v, shape, residual)
      import :: dp
      implicit none
      real(dp), intent(in) :: v(:)
      real(dp), intent(inout) :: shape
      real(dp), intent(out) :: residual
    end subroutine bound_equation
  end interface

contains

  !> Whether a step leaves x unchanged in the originals' 24 bits, or underflows their range.
  elemental logical function lost_in_single(step, x)
    real(dp), intent(in) :: step, x
    lost_in_single = step < max(abs(x)*2.0_dp**(-24), 16.0_dp**(-65))
  end function lost_in_single

  !> Sets XO and the shape of `fit`. `side` is the sign of the scale.
  pure subroutine find_bound(x, xs, side, start, tolerance, listed, equation, fit)
    real(dp), intent(in) :: x(:), xs, side, start, tolerance
    logical, intent(in) :: listed
    procedure(bound_equation) :: equation
    type(orstom_fit), intent(inout) :: fit
    type(step_search) :: search
    real(dp), allocatable :: distance(:)
    real(dp) :: xi, unit, room, gap, residual, first_met
    integer :: step

    xi = side*minval(side*x)
    allocate (distance, source=side*(x - xi))
    unit = sum(distance/size(x))
    room = side*(xi - xs)
    fit%at_observation = .false.
    first_met = 0
    search = search_above(0.0_dp, start)
    do step = 1, most_steps
      gap = search%x*unit
      call equation(distance/gap, fit%shape, residual)
      if (abs(residual) < tolerance) then
        if (search%bracketed .or. search%x < far) exit
        if (first_met == 0) first_met = gap
        fit%far = listed
        if (listed) exit
      end if
      if (residual > 0 .and. gap >= room) exit
      call advance(search, residual > 0)
      if (search%exhausted) exit
      if (search%x > farthest .and. room <= reach*unit .and. .not. listed) then
        gap = room
        exit
      else if (search%x > farthest .and. first_met > 0) then
        fit%far = .true.
        gap = first_met
        call equation(distance/gap, fit%shape, residual)
        exit
      else if (search%x > farthest .and. room > reach*unit) then
        ! PGAMA's formula for the shape is 1.75e-4 off, so its tolerance may never be met.
        fit%far = .true.
        exit
      end if
      fit%at_observation = .not. search%bracketed .and. &
                           (search%x*unit < 4*spacing(max(abs(xi), unit)) .or. &
                            (listed .and. lost_in_single(search%x*unit, xi)))
      if (fit%at_observation) exit
    end do
    if (step > most_steps) fit%status = no_convergence
    fit%xo = xi - side*gap
    fit%at_limit = gap >= room
    if (listed) fit%at_limit = fit%at_limit .and. residual >= tolerance
    if (gap > farthest*unit .and. .not. fit%at_limit) fit%far = .true.
    if (fit%at_limit) then
      fit%xo = xs
      call equation(distance/room, fit%shape, residual)
    end if
  end subroutine find_bound

  !> Marks the fit as `far` unless the exact `equation` changes sign within a factor of two of its
  !> gap. Far from the sample the residual is smaller than the error of the shape that the search
  !> took, which can then bracket a root that is not there. No parameter is changed.
  pure subroutine confirm_root(x, side, equation, fit)
    real(dp), intent(in) :: x(:), side
    procedure(bound_equation) :: equation
    type(orstom_fit), intent(inout) :: fit
    real(dp), allocatable :: distance(:)
    real(dp) :: xi, gap, shape, nearer, further

    if (fit%status /= ok .or. fit%at_limit .or. fit%far .or. fit%fallback /= 0) return
    xi = side*minval(side*x)
    allocate (distance, source=side*(x - xi))
    gap = side*(xi - fit%xo)
    if (gap < flat*sum(distance/size(x))) return
    shape = fit%shape
    call equation(distance/(gap/2), shape, nearer)
    shape = fit%shape
    call equation(distance/(gap*2), shape, further)
    fit%far = .not. (nearer > 0 .and. further < 0)
  end subroutine confirm_root
end module pyhydro_bound_search
