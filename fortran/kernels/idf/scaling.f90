!> The annual maximum intensity over d minutes as a GEV, after Koutsoyiannis and others (1998) and
!> Fauer and others (2021). With r = (d + theta)/(60 + theta), its location is mu*r**(-eta) and its
!> scale sigma*r**(-eta - eta2). The working parameters are
!> p = (log(mu), log(sigma), k, log(theta + 5), eta, eta + eta2).
module duration_scaling
  use families, only: log_likelihood
  use kernel_codes, only: family_gev, law_size, scaling_size
  use pyhydro_kinds, only: dp, infinity
  use newton, only: surface, bounds, ascend
  use pyhydro_status, only: ok, no_solution, no_convergence
  implicit none(type, external)
  private
  public :: best_scaling, year_derivatives

  !> The log-likelihood of all years as if they and their durations were independent, less a normal
  !> penalty on the shape.
  type, public, extends(surface) :: rain_surface
    !> A column for each year. A negative intensity is missing.
    real(dp), allocatable :: minutes(:), intensities(:, :)
    real(dp) :: lowest(scaling_size), highest(scaling_size), prior_mean, prior_precision
  contains
    procedure :: derivatives
    procedure :: move
    procedure :: is_spike
  end type rain_surface

  integer, parameter :: m = scaling_size
  !> The places in p. The location falls with the exponent eta, and the scale with eta + eta2.
  integer, parameter :: log_mu = 1, log_sigma = 2, k = 3, log_theta = 4, eta = 5, scale_eta = 6
  !> In minutes: the duration at which r is 1, and what is added to theta so that it may be zero.
  real(dp), parameter :: hour = 60, theta_offset = 5
  !> A climb has failed once log(mu/sigma) passes the first, or log(theta + 5) or an exponent passes
  !> the second without being on its limit.
  real(dp), parameter :: largest_log_ratio = 12, runaway = 20
  real(dp), parameter :: longest_steps(m) = [1.0_dp, 1.0_dp, 0.2_dp, 1.0_dp, 0.3_dp, 0.3_dp]

contains

  !> The log-density of one intensity, and its derivatives in p.
  pure subroutine cell_derivatives(minutes, intensity, p, f, g, h)
    real(dp), intent(in) :: minutes, intensity, p(m)
    real(dp), intent(out) :: f, g(m), h(m, m)
    real(dp) :: shifted, theta, r, r1, r2, location, scale, ratio
    real(dp) :: gev_g(law_size), gev_h(law_size, law_size), chain(3, m)

    ! r is the logarithm of the ratio of durations; r1 and r2 are its derivatives in p(log_theta).
    shifted = exp(p(log_theta))
    theta = shifted - theta_offset
    r = log((minutes + theta)/(hour + theta))
    r1 = shifted*(1/(minutes + theta) - 1/(hour + theta))
    r2 = r1 - shifted**2*(1/(minutes + theta)**2 - 1/(hour + theta)**2)
    location = exp(p(log_mu) - p(eta)*r)
    scale = exp(p(log_sigma) - p(scale_eta)*r)
    g = 0
    h = 0
    call log_likelihood(family_gev, [intensity], [location, scale, p(k), 0.0_dp], f, gev_g, gev_h)
    if (f < -huge(f)) return

    ! From a location that is counted in scales to its logarithm.
    ratio = location/scale
    gev_g(1) = ratio*gev_g(1)
    gev_h(1, :) = ratio*gev_h(1, :)
    gev_h(:, 1) = ratio*gev_h(:, 1)
    gev_h(1, 1) = gev_h(1, 1) + gev_g(1)

    chain(1, :) = [1.0_dp, 0.0_dp, 0.0_dp, -p(eta)*r1, -r, 0.0_dp]
    chain(2, :) = [0.0_dp, 1.0_dp, 0.0_dp, -p(scale_eta)*r1, 0.0_dp, -r]
    chain(3, :) = [0.0_dp, 0.0_dp, 1.0_dp, 0.0_dp, 0.0_dp, 0.0_dp]
    g = matmul(gev_g(:3), chain)
    h = matmul(transpose(chain), matmul(gev_h(:3, :3), chain))
    h(log_theta, log_theta) = h(log_theta, log_theta) - r2*(p(eta)*gev_g(1) + p(scale_eta)*gev_g(2))
    h(log_theta, eta:scale_eta) = h(log_theta, eta:scale_eta) - r1*gev_g(:2)
    h(eta:scale_eta, log_theta) = h(log_theta, eta:scale_eta)
  end subroutine cell_derivatives

  !> The same for one year, over the durations that it has.
  pure subroutine year_derivatives(minutes, intensities, p, f, g, h)
    real(dp), intent(in) :: minutes(:), intensities(:), p(m)
    real(dp), intent(out) :: f, g(m), h(m, m)
    real(dp) :: cell_f, cell_g(m), cell_h(m, m)
    integer :: j

    f = 0
    g = 0
    h = 0
    do j = 1, size(minutes)
      if (intensities(j) < 0) cycle
      call cell_derivatives(minutes(j), intensities(j), p, cell_f, cell_g, cell_h)
      f = f + cell_f
      g = g + cell_g
      h = h + cell_h
    end do
  end subroutine year_derivatives

  pure subroutine derivatives(self, n, theta, f, g, h)
    class(rain_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)
    real(dp), intent(out) :: f, g(n), h(n, n)
    real(dp) :: year_f, year_g(m), year_h(m, m)
    integer :: year

    f = -self%prior_precision*(theta(k) - self%prior_mean)**2/2
    g = 0
    h = 0
    g(k) = -self%prior_precision*(theta(k) - self%prior_mean)
    h(k, k) = -self%prior_precision
    do year = 1, size(self%intensities, 2)
      call year_derivatives(self%minutes, self%intensities(:, year), theta, year_f, year_g, year_h)
      f = f + year_f
      g = g + year_g
      h = h + year_h
    end do
    if (.not. abs(f) <= huge(f)) f = -infinity
  end subroutine derivatives

  pure subroutine move(self, n, theta, step, moved)
    class(rain_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n), step(n)
    real(dp), intent(out) :: moved(n)

    moved = max(self%lowest, min(self%highest, theta + step))
  end subroutine move

  !> A scale that is nothing beside the location, or a parameter that is free and runs away.
  pure logical function is_spike(self, n, theta)
    class(rain_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)

    is_spike = theta(log_sigma) < theta(log_mu) - largest_log_ratio .or. &
               any(theta(log_theta:) > runaway .and. theta(log_theta:) < self%highest(log_theta:))
  end function is_spike

  !> Climbs from p to the nearest maximum inside the limits. The status is no_solution if a value
  !> has no density at the start, and no_convergence if the climb fails.
  pure subroutine best_scaling(s, p, f, status)
    type(rain_surface), intent(in) :: s
    real(dp), intent(inout) :: p(m)
    real(dp), intent(out) :: f
    integer, intent(out) :: status
    type(bounds) :: allowed(m)
    real(dp) :: g(m), h(m, m)
    logical :: converged
    integer :: i

    do i = 1, m
      allowed(i) = bounds(s%lowest(i), s%highest(i), longest_steps(i), s%lowest(i) < s%highest(i))
    end do
    p = max(s%lowest, min(s%highest, p))
    call s%derivatives(m, p, f, g, h)
    status = no_solution
    if (f < -huge(f)) return
    call ascend(s, m, allowed, p, f, g, h, converged)
    status = merge(ok, no_convergence, converged)
  end subroutine best_scaling
end module duration_scaling
