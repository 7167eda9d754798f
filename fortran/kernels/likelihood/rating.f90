!> Errors in the rating curve: Neppel and others (2010). In each group of years the true flow is the
!> recorded one times an unknown factor, so the recorded flows follow a rescaled law.
!> Or else one factor scales the excess of every flow over a pivot, such as the highest gauging.
!> A point holds the free working parameters, then the factors; scale and factors are logarithms.
module rating_errors
  use joint_sampler, only: posterior_law
  use kernel_codes, only: law_size, prior_flat
  use pyhydro_kinds, only: dp, infinity
  use objectives, only: objective, log_posterior
  use prior_densities, only: log_prior, excluded
  use problems, only: problem, free, complete
  implicit none(type, external)
  private
  public :: add_groups

  type, public, extends(posterior_law) :: rated_sample
    !> The constraints and priors, without data; and each group's data, without constraints.
    type(problem) :: whole
    type(problem), allocatable :: groups(:)
    logical :: logarithmic
    !> Leave out the Jacobians, so that the highest point is the mode of the published parameters.
    logical :: for_mode
    integer, allocatable :: priors(:)
    real(dp), allocatable :: prior_values(:, :)
    !> Each factor's prior is divided by this power of it.
    real(dp), allocatable :: tilts(:)
    logical :: pivoted
    real(dp) :: pivot
  contains
    procedure :: log_density
    procedure :: law_at
  end type rated_sample

contains

  !> `whole` has been loaded, and so has its unit. Each group's values are sorted; group 0 is exact.
  pure subroutine add_groups(s, x, x_group, intervals, weights, interval_group)
    type(rated_sample), intent(inout) :: s
    real(dp), intent(in) :: x(:), intervals(:, :), weights(:)
    integer, intent(in) :: x_group(:), interval_group(:)
    type(problem) :: p
    integer, allocatable :: chosen(:)
    integer :: j, i

    p = s%whole
    p%prior = prior_flat
    p%bounded = .false.
    p%lowest = -infinity
    p%highest = infinity
    allocate (s%groups(0:size(s%priors)))
    do j = 0, size(s%priors)
      p%x = (p%sense*pack(x, x_group == j) - p%centre)/p%unit
      chosen = pack([(i, i=1, size(weights))], interval_group == j)
      p%intervals = (p%sense*intervals(:, chosen) - p%centre)/p%unit
      p%weights = weights(chosen)
      if (p%sense < 0) then
        p%x = p%x(size(p%x):1:-1)
        p%intervals = p%intervals(2:1:-1, :)
      end if
      s%groups(j) = p
    end do
    s%whole%x = p%x(:0)
    s%whole%weights = p%weights(:0)
    s%whole%highest(1) = infinity
  end subroutine add_groups

  pure function law_at(self, point) result(theta)
    class(rated_sample), intent(in) :: self
    real(dp), intent(in) :: point(:)
    real(dp) :: theta(law_size)

    theta = unpack(point, free(self%whole), 0.0_dp)
    theta(2) = exp(theta(2))
    theta = complete(self%whole, theta)
  end function law_at

  !> From a standardised recorded value to the standardised true one, and the slope's logarithm.
  elemental subroutine correct(s, factor, value, log_slope)
    type(rated_sample), intent(in) :: s
    real(dp), intent(in) :: factor
    real(dp), intent(inout) :: value
    real(dp), intent(out) :: log_slope
    real(dp) :: recorded, true

    log_slope = 0
    recorded = s%whole%sense*(s%whole%centre + s%whole%unit*value)
    if (s%logarithmic) recorded = exp(recorded)
    if (.not. (recorded > s%pivot .and. recorded < infinity)) return
    true = s%pivot + factor*(recorded - s%pivot)
    log_slope = log(factor)
    if (s%logarithmic) then
      log_slope = log_slope + log(recorded/true)
      true = log(true)
    end if
    value = (s%whole%sense*true - s%whole%centre)/s%whole%unit
  end subroutine correct

  !> The log-likelihood of the observations that reach above the pivot.
  pure real(dp) function above_pivot(s, theta, factor) result(f)
    type(rated_sample), intent(in) :: s
    real(dp), intent(in) :: theta(law_size), factor
    real(dp) :: log_slopes(size(s%groups(1)%x)), unused(2, size(s%groups(1)%weights))
    type(problem) :: p

    p = s%groups(1)
    call correct(s, factor, p%x, log_slopes)
    call correct(s, factor, p%intervals, unused)
    f = objective(p, theta) + sum(log_slopes)
  end function above_pivot

  pure real(dp) function log_density(self, point) result(f)
    class(rated_sample), intent(in) :: self
    real(dp), intent(in) :: point(:)
    real(dp) :: theta(law_size), seen(law_size), log_factor, factor
    integer :: j

    theta = self%law_at(point)
    if (self%for_mode) then
      f = objective(self%whole, theta)
    else
      f = log_posterior(self%whole, theta) + merge(0.0_dp, log(theta(2)), self%whole%held(2))
    end if
    f = f + objective(self%groups(0), theta)
    do j = 1, size(self%priors)
      log_factor = point(size(point) - size(self%priors) + j)
      factor = exp(log_factor)
      f = f + log_prior(self%priors(j), self%prior_values(:, j), factor)
      if (.not. f > excluded/2) exit
      if (.not. self%for_mode) f = f + (1 - self%tilts(j))*log_factor
      if (self%pivoted) then
        f = f + above_pivot(self, theta, factor)
        cycle
      end if
      seen = theta
      associate (p => self%whole)
        if (self%logarithmic) then
          seen(1) = theta(1) - p%sense*log_factor/p%unit
        else
          seen(:2) = [theta(1) - (factor - 1)*p%centre/p%unit, theta(2)]/factor
        end if
      end associate
      f = f + objective(self%groups(j), seen)
    end do
    if (.not. f > excluded/2) f = -infinity
  end function log_density
end module rating_errors
