!> The maximum likelihood of a regression, free or with one level held. Values and covariates come
!> standardised, and the first column for the location and for the scale is the intercept.
module regression_search
  use kernel_codes, only: pareto => family_pareto
  use pyhydro_kinds, only: dp, infinity
  use newton, only: surface, bounds, ascend
  use regressions, only: regression, log_likelihood, log_hazard
  use pyhydro_status, only: ok, no_solution, no_convergence, shape_at_limit
  implicit none(type, external)
  private
  public :: best_maximum, maximum_at_level

  !> An augmented Lagrangian for the constraint log_hazard = goal. With no stiffness it is idle.
  type, public :: constraint
    real(dp), allocatable :: at(:, :)
    real(dp) :: level = 0, goal = 0, stiffness = 0, multiplier = 0
  end type constraint

  type, extends(surface) :: regression_surface
    type(regression) :: m
    type(constraint) :: c
  contains
    procedure :: derivatives
    procedure :: move
    procedure :: is_spike
  end type regression_surface

  real(dp), parameter :: first_shapes(6) = [0.0_dp, -0.25_dp, 0.25_dp, -0.6_dp, 0.6_dp, -1.2_dp]

contains

  pure subroutine derivatives(self, n, theta, f, g, h)
    class(regression_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)
    real(dp), intent(out) :: f, g(n), h(n, n)
    real(dp) :: r, rg(n), rh(n, n), pull
    integer :: i

    associate (m => self%m, c => self%c)
      call log_likelihood(m, theta, f, g, h)
      if (c%stiffness == 0 .or. f < -huge(f)) return
      call log_hazard(m, c%at, c%level, theta, r, rg, rh)
      r = r - c%goal
      pull = c%multiplier + c%stiffness*r
      f = f - r*(c%multiplier + pull)/2
      g = g - pull*rg
      do i = 1, n
        h(:, i) = h(:, i) - pull*rh(:, i) - c%stiffness*rg*rg(i)
      end do
    end associate
    if (.not. abs(f) <= huge(f)) f = -infinity
  end subroutine derivatives

  pure subroutine move(self, n, theta, step, moved)
    class(regression_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n), step(n)
    real(dp), intent(out) :: moved(n)

    moved = theta + step
    moved(n) = max(self%m%shapes(1), min(self%m%shapes(2), moved(n)))
  end subroutine move

  !> A scale this small, or this steep, is the likelihood's spike on a few values.
  pure logical function is_spike(self, n, theta)
    class(regression_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)

    is_spike = any(abs(theta(self%m%split + 1:)) > 20)
  end function is_spike

  pure subroutine climb(m, c, theta, f, h, converged)
    type(regression), intent(in) :: m
    type(constraint), intent(in) :: c
    real(dp), intent(inout) :: theta(:)
    real(dp), intent(out) :: f, h(:, :)
    logical, intent(out) :: converged
    type(regression_surface) :: s
    type(bounds) :: allowed(size(theta))
    real(dp) :: g(size(theta))
    integer :: n

    n = size(theta)
    s%m = m
    s%c = c
    allowed = bounds(-infinity, infinity, 1.5_dp, .true.)
    allowed(n) = bounds(m%shapes(1), m%shapes(2), 0.2_dp, m%shapes(1) < m%shapes(2))
    converged = .false.
    call s%derivatives(n, theta, f, g, h)
    if (f > -huge(f)) call ascend(s, n, allowed, theta, f, g, h, converged)
  end subroutine climb

  !> Widens the scale until every value has a density, then climbs.
  pure subroutine climb_from(m, theta, f, converged)
    type(regression), intent(in) :: m
    real(dp), intent(inout) :: theta(:)
    real(dp), intent(out) :: f
    logical, intent(out) :: converged
    real(dp) :: h(size(theta), size(theta))
    integer :: attempt

    do attempt = 1, 200
      call log_likelihood(m, theta, f)
      if (f > -huge(f)) exit
      theta(m%split + 1) = theta(m%split + 1) + 0.2_dp
    end do
    if (attempt > 1) theta(m%split + 1) = theta(m%split + 1) + 0.2_dp
    call climb(m, constraint(), theta, f, h, converged)
  end subroutine climb_from

  !> The best regular maximum from several starts, or failing that the best with the shape on a
  !> limit. Each shape starts from the flat law and from the best law with that shape held; and then
  !> each slope is pushed both ways.
  pure subroutine best_maximum(m, thorough, best, top, status)
    type(regression), intent(in) :: m
    logical, intent(in) :: thorough
    real(dp), intent(out) :: best(:), top
    integer, intent(out) :: status
    type(regression) :: held
    real(dp) :: flat(size(best)), theta(size(best)), centre(size(best)), f
    logical :: converged
    integer :: i, last, side

    last = size(best)
    flat = 0
    if (m%family /= pareto) flat([1, m%split + 1]) = [-0.2_dp, -0.4_dp]
    best = flat
    top = -infinity
    status = no_solution
    held = m
    do i = 1, size(first_shapes)
      flat(last) = first_shapes(i)
      if (flat(last) < m%shapes(1) .or. flat(last) > m%shapes(2)) cycle
      theta = flat
      call consider(theta, best, top, status)
      if (status == ok .and. .not. thorough) return
      theta = flat
      held%shapes = flat(last)
      call climb_from(held, theta, f, converged)
      call consider(theta, best, top, status)
    end do
    centre = best
    centre(last) = max(-0.5_dp, min(0.5_dp, best(last)))
    do i = 2, last - 1
      if (i == m%split + 1) cycle
      do side = -1, 1, 2
        theta = centre
        theta(i) = theta(i) + 0.5_dp*side
        call consider(theta, best, top, status)
      end do
    end do

  contains

    pure subroutine consider(trial, winner, value, code)
      real(dp), intent(inout) :: trial(:), winner(:), value
      integer, intent(inout) :: code
      real(dp) :: height
      logical :: found
      integer :: own

      call climb_from(m, trial, height, found)
      own = ok
      if (m%shapes(1) < m%shapes(2) .and. any(trial(last) == m%shapes)) own = shape_at_limit
      if (own == ok .and. .not. found) return
      if (.not. height > -huge(height) .or. (own /= ok .and. code == ok)) return
      if (own == code .and. height <= value) return
      winner = trial
      value = height
      code = own
    end subroutine consider
  end subroutine best_maximum

  !> From a nearby theta. h is the Lagrangian's Hessian, and `normal` the constraint's gradient.
  pure subroutine maximum_at_level(m, c, theta, f, h, normal, status)
    type(regression), intent(in) :: m
    type(constraint), intent(inout) :: c
    real(dp), intent(inout) :: theta(:)
    real(dp), intent(out) :: f, h(:, :), normal(:)
    integer, intent(out) :: status
    real(dp) :: r, unused(size(theta), size(theta)), before
    logical :: converged
    integer :: round

    status = no_convergence
    normal = 0
    before = huge(r)
    do round = 1, 40
      call climb(m, c, theta, f, h, converged)
      if (f < -huge(f)) return
      call log_hazard(m, c%at, c%level, theta, r, normal, unused)
      r = r - c%goal
      c%multiplier = c%multiplier + c%stiffness*r
      if (abs(r) < 1.0e-5_dp) status = ok
      if (status == ok) return
      if (abs(r) > before/5) c%stiffness = 4*c%stiffness
      before = abs(r)
    end do
  end subroutine maximum_at_level
end module regression_search
