!> Inversion of functions: Brunet-Moret, chapter XI.
!>
!> A search only proposes points. Its caller evaluates the function at `x`, applies its own
!> stopping rule, says which way the solution lies, and gives up after `most_steps`.
module pyhydro_inversion
  use pyhydro_kinds, only: dp, infinity
  implicit none
  private
  public :: step_search, search_above, search_between, advance
  public :: ratio_search, advance_ratio, chord, tangent

  !> Enough to cross the range of a double by doubling, and then to halve down to the last digit.
  integer, parameter, public :: most_steps = 1300
  !> The absolute error in probability at which every inversion of a law stops.
  real(dp), parameter, public :: probability_tolerance = 1.0e-7_dp

  !> The general method of 11.3. The solution lies between `low` and `high`.
  type :: step_search
    real(dp) :: x, origin, low, high
    logical :: went_up = .false., went_down = .false.
    logical :: bracketed = .false.
    !> The arithmetic can no longer tell the next point from the last ones.
    logical :: exhausted = .false.
  end type step_search

  !> The variant at the end of 11.3: multiply by 1 +- step, and halve the step at each turn.
  type :: ratio_search
    real(dp) :: x
    real(dp) :: step = 0.5_dp
    integer :: direction = 0
  end type ratio_search

contains

  !> Case B: the distance to the bound is doubled or halved until the sign changes.
  pure type(step_search) function search_above(bound, start) result(search)
    real(dp), intent(in) :: bound, start
    search = step_search(start, bound, bound, infinity)
  end function search_above

  !> Case C: the distance to one of two bounds is halved until the sign changes.
  pure type(step_search) function search_between(low, high, start) result(search)
    real(dp), intent(in) :: low, high, start
    search = step_search(start, low, low, high)
  end function search_between

  pure subroutine advance(search, up)
    type(step_search), intent(inout) :: search
    logical, intent(in) :: up
    real(dp) :: next

    if (up) then
      search%low = search%x
      search%went_up = .true.
    else
      search%high = search%x
      search%went_down = .true.
    end if
    search%bracketed = search%went_up .and. search%went_down
    if (search%high > huge(next)) then
      next = search%origin + 2*(search%x - search%origin)
    else
      next = search%low/2 + search%high/2
    end if
    search%exhausted = .not. (next > search%low .and. next < search%high)
    if (.not. search%exhausted) search%x = next
  end subroutine advance

  pure subroutine advance_ratio(search, up)
    type(ratio_search), intent(inout) :: search
    logical, intent(in) :: up
    integer :: direction

    direction = merge(1, -1, up)
    if (direction == -search%direction) search%step = search%step/2
    search%direction = direction
    search%x = search%x*(1 + direction*search%step)
  end subroutine advance_ratio

  !> Where the chord through two points and their residuals crosses zero (11.4.1).
  elemental real(dp) function chord(x1, residual1, x2, residual2)
    real(dp), intent(in) :: x1, residual1, x2, residual2
    chord = x1 - residual1*(x1 - x2)/(residual1 - residual2)
  end function chord

  !> Where the tangent crosses zero (11.4.2), for an unknown that keeps its sign: a step that
  !> would cross the origin halves the unknown instead.
  elemental real(dp) function tangent(x, residual, slope) result(next)
    real(dp), intent(in) :: x, residual, slope

    next = x - residual/slope
    if (next*x < 0) next = x/2
  end function tangent
end module pyhydro_inversion
