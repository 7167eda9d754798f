!> The annual maximum intensity over d minutes as a GEV, after Koutsoyiannis and others (1998) and
!> Fauer and others (2021). With r = (d + theta)/(60 + theta), its location is mu*r**(-eta) and its
!> scale sigma*r**(-eta - eta2). The working parameters are
!> p = (log(mu), log(sigma), k, log(theta + 5), eta, eta + eta2).
module duration_scaling
  use families, only: log_likelihood
  use kernel_codes, only: family_gev, law_size, scaling_size
  use kinds, only: dp, infinity
  use newton, only: surface, freedom, ascend
  use status_codes, only: ok, no_solution, no_convergence
  implicit none(type, external)
  private
  public :: best_scaling, year_slopes

  !> The log-likelihood of all years as if they and their durations were independent, less a normal
  !> penalty on the shape.
  type, public, extends(surface) :: rain_surface
    !> A column for each year. A negative intensity is missing.
    real(dp), allocatable :: minutes(:), intensities(:, :)
    real(dp) :: lowest(scaling_size), highest(scaling_size), prior_mean, prior_precision
  contains
    procedure :: slopes
    procedure :: move
    procedure :: is_spike
  end type rain_surface

  integer, parameter :: m = scaling_size
  real(dp), parameter :: longest_steps(m) = [1.0_dp, 1.0_dp, 0.2_dp, 1.0_dp, 0.3_dp, 0.3_dp]

contains

  !> The log-density of one intensity, and its derivatives in p.
  pure subroutine cell_slopes(minutes, intensity, p, f, g, h)
    real(dp), intent(in) :: minutes, intensity, p(m)
    real(dp), intent(out) :: f, g(m), h(m, m)
    real(dp) :: shifted, theta, r, r1, r2, location, scale, ratio
    real(dp) :: own_g(law_size), own_h(law_size, law_size), chain(3, m)

    ! r is the logarithm of the ratio of durations; r1 and r2 are its derivatives in p(4).
    shifted = exp(p(4))
    theta = shifted - 5
    r = log((minutes + theta)/(60 + theta))
    r1 = shifted*(1/(minutes + theta) - 1/(60 + theta))
    r2 = r1 - shifted**2*(1/(minutes + theta)**2 - 1/(60 + theta)**2)
    location = exp(p(1) - p(5)*r)
    scale = exp(p(2) - p(6)*r)
    g = 0
    h = 0
    call log_likelihood(family_gev, [intensity], [location, scale, p(3), 0.0_dp], f, own_g, own_h)
    if (f < -huge(f)) return

    ! From a location that is counted in scales to its logarithm.
    ratio = location/scale
    own_g(1) = ratio*own_g(1)
    own_h(1, :) = ratio*own_h(1, :)
    own_h(:, 1) = ratio*own_h(:, 1)
    own_h(1, 1) = own_h(1, 1) + own_g(1)

    chain(1, :) = [1.0_dp, 0.0_dp, 0.0_dp, -p(5)*r1, -r, 0.0_dp]
    chain(2, :) = [0.0_dp, 1.0_dp, 0.0_dp, -p(6)*r1, 0.0_dp, -r]
    chain(3, :) = [0.0_dp, 0.0_dp, 1.0_dp, 0.0_dp, 0.0_dp, 0.0_dp]
    g = matmul(own_g(:3), chain)
    h = matmul(transpose(chain), matmul(own_h(:3, :3), chain))
    h(4, 4) = h(4, 4) - r2*(p(5)*own_g(1) + p(6)*own_g(2))
    h(4, 5:6) = h(4, 5:6) - r1*own_g(:2)
    h(5:6, 4) = h(4, 5:6)
  end subroutine cell_slopes

  !> The same for one year, over the durations that it has.
  pure subroutine year_slopes(minutes, intensities, p, f, g, h)
    real(dp), intent(in) :: minutes(:), intensities(:), p(m)
    real(dp), intent(out) :: f, g(m), h(m, m)
    real(dp) :: own_f, own_g(m), own_h(m, m)
    integer :: j

    f = 0
    g = 0
    h = 0
    do j = 1, size(minutes)
      if (intensities(j) < 0) cycle
      call cell_slopes(minutes(j), intensities(j), p, own_f, own_g, own_h)
      f = f + own_f
      g = g + own_g
      h = h + own_h
    end do
  end subroutine year_slopes

  pure subroutine slopes(self, n, theta, f, g, h)
    class(rain_surface), intent(in) :: self
    integer, intent(in) :: n
    real(dp), intent(in) :: theta(n)
    real(dp), intent(out) :: f, g(n), h(n, n)
    real(dp) :: own_f, own_g(m), own_h(m, m)
    integer :: year

    f = -self%prior_precision*(theta(3) - self%prior_mean)**2/2
    g = 0
    h = 0
    g(3) = -self%prior_precision*(theta(3) - self%prior_mean)
    h(3, 3) = -self%prior_precision
    do year = 1, size(self%intensities, 2)
      call year_slopes(self%minutes, self%intensities(:, year), theta, own_f, own_g, own_h)
      f = f + own_f
      g = g + own_g
      h = h + own_h
    end do
    if (.not. abs(f) <= huge(f)) f = -infinity
  end subroutine slopes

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

    is_spike = theta(2) < theta(1) - 12 .or. any(theta(4:) > 20 .and. theta(4:) < self%highest(4:))
  end function is_spike

  !> Climbs from p to the nearest maximum inside the limits.
  pure subroutine best_scaling(s, p, f, status)
    type(rain_surface), intent(in) :: s
    real(dp), intent(inout) :: p(m)
    real(dp), intent(out) :: f
    integer, intent(out) :: status
    type(freedom) :: allowed(m)
    real(dp) :: g(m), h(m, m)
    logical :: converged
    integer :: i

    do i = 1, m
      allowed(i) = freedom(s%lowest(i), s%highest(i), longest_steps(i), s%lowest(i) < s%highest(i))
    end do
    p = max(s%lowest, min(s%highest, p))
    call s%slopes(m, p, f, g, h)
    status = no_solution
    if (f < -huge(f)) return
    call ascend(s, m, allowed, p, f, g, h, converged)
    status = merge(ok, no_convergence, converged)
  end subroutine best_scaling
end module duration_scaling
