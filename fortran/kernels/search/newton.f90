!> Climbs to the nearest maximum of a surface: Newton's method, damped where the surface is not
!> concave, with a line search, and with parameters resting on their limits when pushed there.
!> It is the one search, for constant laws and for those that follow covariates.
module newton
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: ascend

  !> How one parameter may move: between which limits, how far in one step, and whether at all.
  type, public :: bounds
    real(dp) :: lowest, highest, longest
    logical :: moves
  end type bounds

  type, public, abstract :: surface
  contains
    procedure(derivatives_at), deferred :: derivatives
    procedure(step_from), deferred :: move
    procedure(test_of), deferred :: is_spike
  end type surface

  abstract interface
    !> The height, and its derivatives along `move`. Outside the support the height is -infinity.
    pure subroutine derivatives_at(self, n, theta, f, g, h)
      import :: dp, surface
      implicit none(type, external)
      class(surface), intent(in) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: theta(n)
      real(dp), intent(out) :: f, g(n), h(n, n)
    end subroutine derivatives_at

    !> The point a step away, within the limits.
    pure subroutine step_from(self, n, theta, step, moved)
      import :: dp, surface
      implicit none(type, external)
      class(surface), intent(in) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: theta(n), step(n)
      real(dp), intent(out) :: moved(n)
    end subroutine step_from

    !> Whether the climb is on the spike that a likelihood has where its scale collapses.
    pure logical function test_of(self, n, theta)
      import :: dp, surface
      implicit none(type, external)
      class(surface), intent(in) :: self
      integer, intent(in) :: n
      real(dp), intent(in) :: theta(n)
    end function test_of
  end interface

  !> Twice the gain that a last Newton step promises. That step is taken, and leaves its square.
  real(dp), parameter :: tolerance = 1.0e-9_dp

contains

  !> f, g and h come as the height, the gradient and the Hessian at theta. The height is finite.
  pure subroutine ascend(s, n, allowed, theta, f, g, h, converged)
    class(surface), intent(in) :: s
    integer, intent(in) :: n
    type(bounds), intent(in) :: allowed(n)
    real(dp), intent(inout) :: theta(n), f, g(n), h(n, n)
    logical, intent(out) :: converged
    real(dp) :: step(n), trial(n), next_f, next_g(n), next_h(n, n), gain
    logical :: moves(n), concave
    integer :: iteration, halving

    converged = .false.
    do iteration = 1, 300
      call bounded_step(n, allowed, theta, g, h, next_h, moves, step, concave)
      gain = dot_product(g, step)
      if (.not. abs(gain) <= huge(gain) .or. s%is_spike(n, theta)) return
      if (concave .and. gain < tolerance) then
        call s%move(n, theta, step, trial)
        theta = trial
        f = f + gain/2
        converged = .true.
        return
      end if
      step = step/max(1.0_dp, maxval(abs(step)/allowed%longest))
      do halving = 1, 40
        call s%move(n, theta, step, trial)
        call s%derivatives(n, trial, next_f, next_g, next_h)
        if (next_f > f) exit
        ! Rounding in a long sum can hide a gain this small.
        converged = concave .and. gain < 1.0e-11_dp*(abs(f) + 1.0e4_dp)
        if (converged) return
        step = step/2
      end do
      if (halving > 40) return
      theta = trial
      f = next_f
      g = next_g
      h = next_h
    end do
  end subroutine ascend

  !> The Newton step among the parameters that are not pressed against a limit.
  pure subroutine bounded_step(n, allowed, theta, g, h, work, moves, step, concave)
    integer, intent(in) :: n
    type(bounds), intent(in) :: allowed(n)
    real(dp), intent(in) :: theta(n), g(n), h(n, n)
    real(dp), intent(out) :: work(n, n), step(n)
    logical, intent(out) :: moves(n), concave
    logical :: solved, blocked
    real(dp) :: damping
    integer :: pass, attempt, i

    do i = 1, n
      moves(i) = allowed(i)%moves .and. .not. outward(i, g(i))
    end do
    do pass = 1, n
      damping = 0
      do attempt = 1, 30
        call solve(n, h, g, moves, damping, work, step, solved)
        if (solved) exit
        damping = max(1.0e-4_dp, 5*damping)
      end do
      concave = solved .and. damping == 0
      blocked = .false.
      do i = 1, n
        if (.not. (moves(i) .and. outward(i, step(i)))) cycle
        moves(i) = .false.
        blocked = .true.
      end do
      if (.not. blocked) exit
    end do

  contains

    pure logical function outward(j, direction)
      integer, intent(in) :: j
      real(dp), intent(in) :: direction

      outward = (theta(j) <= allowed(j)%lowest .and. direction < 0) .or. &
                (theta(j) >= allowed(j)%highest .and. direction > 0)
    end function outward
  end subroutine bounded_step

  !> Solves (-h + damping |diag h|) step = g, if that matrix is positive definite. `a` is for work.
  pure subroutine solve(n, h, g, moves, damping, a, step, solved)
    integer, intent(in) :: n
    real(dp), intent(in) :: h(n, n), g(n), damping
    logical, intent(in) :: moves(n)
    real(dp), intent(out) :: a(n, n), step(n)
    logical, intent(out) :: solved
    real(dp) :: ratio
    integer :: i, j, k

    step = merge(g, 0.0_dp, moves)
    do j = 1, n
      a(:, j) = merge(-h(:, j), 0.0_dp, moves .and. moves(j))
      a(j, j) = merge(a(j, j) + damping*(abs(a(j, j)) + 1.0e-6_dp), 1.0_dp, moves(j))
    end do
    do j = 1, n
      solved = a(j, j) > 0
      if (.not. solved) return
      do i = j + 1, n
        ratio = a(j, i)/a(j, j)
        do k = j + 1, n
          a(k, i) = a(k, i) - ratio*a(k, j)
        end do
        step(i) = step(i) - ratio*step(j)
      end do
    end do
    do j = n, 1, -1
      step(j) = (step(j) - dot_product(a(j + 1:, j), step(j + 1:)))/a(j, j)
    end do
  end subroutine solve
end module newton
