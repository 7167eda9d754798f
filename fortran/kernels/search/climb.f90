!> A problem as a surface for `newton`.
module problem_search
  use kernel_codes, only: law_size
  use pyhydro_kinds, only: dp
  use newton, only: surface, bounds, ascend
  use objectives, only: objective, differentiate
  use problems, only: problem, free, complete, move
  implicit none(type, external)
  private
  public :: climb

  type, extends(surface) :: problem_surface
    type(problem) :: p
  contains
    procedure :: derivatives
    procedure :: move => clipped_move
    procedure :: is_spike
  end type problem_surface

  real(dp), parameter :: longest(law_size) = [10.0_dp, 1.5_dp, 0.3_dp, 0.3_dp]
  !> Against the sample's quartiles, a scale this small is the likelihood's spike on one value.
  real(dp), parameter :: collapsed = 1.0e-10_dp

contains

  !> Changes a starting point until every observation has a density.
  pure subroutine enter_support(p, theta, found)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    logical, intent(out) :: found
    real(dp) :: start(law_size), trial(law_size), factor
    logical :: moves(law_size)
    integer :: attempt, way

    moves = free(p)
    start = min(p%highest, max(p%lowest, theta))
    theta = complete(p, start)
    found = objective(p, theta) > -huge(theta)
    do attempt = 1, 60
      factor = 1 + 0.05_dp*2.0_dp**attempt
      do way = 1, 5
        if (found) return
        trial = start
        select case (way)
        case (1)
          trial(2) = start(2)*factor
        case (2)
          trial(3:) = start(3:)/factor
        case (3)
          trial(1) = start(1) - start(2)*(factor - 1)
        case (4)
          trial(1) = start(1) + start(2)*(factor - 1)
        case default
          trial(3:) = start(3:)*factor
        end select
        trial = merge(min(p%highest, max(p%lowest, trial)), start, moves)
        if (all(trial == start)) cycle
        theta = complete(p, trial)
        found = objective(p, theta) > -huge(theta)
      end do
    end do
  end subroutine enter_support

  pure subroutine climb(p, theta, f, converged)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    logical, intent(out) :: converged
    type(problem_surface) :: s
    type(bounds) :: allowed(law_size)
    real(dp) :: g(law_size), h(law_size, law_size)
    logical :: found

    converged = .false.
    theta = complete(p, min(p%highest, max(p%lowest, theta)))
    call differentiate(p, theta, f, g, h)
    if (f < -huge(f)) then
      call enter_support(p, theta, found)
      if (.not. found) return
      call differentiate(p, theta, f, g, h)
    end if
    s%p = p
    allowed%lowest = p%lowest
    allowed%highest = p%highest
    allowed%longest = longest
    allowed%moves = free(p)
    call ascend(s, law_size, allowed, theta, f, g, h, converged)
  end subroutine climb

  pure subroutine derivatives(self, n, theta, f, g, h)
    class(problem_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)
    real(dp), intent(out) :: f, g(n), h(n, n)

    call differentiate(self%p, theta, f, g, h)
  end subroutine derivatives

  pure subroutine clipped_move(self, n, theta, step, moved)
    class(problem_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n), step(n)
    real(dp), intent(out) :: moved(n)
    real(dp) :: point(law_size)

    associate (p => self%p)
      point = move(p, theta, step)
      if (any((point < p%lowest .or. point > p%highest) .and. free(p))) then
        point = complete(p, min(p%highest, max(p%lowest, point)))
      end if
    end associate
    moved = point
  end subroutine clipped_move

  pure logical function is_spike(self, n, theta)
    class(problem_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)

    is_spike = theta(2) < collapsed
  end function is_spike
end module problem_search
