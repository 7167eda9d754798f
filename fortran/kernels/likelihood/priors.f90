!> Prior log-densities, up to a constant.
module prior_densities
  use kernel_codes, only: uniform => prior_uniform, normal => prior_normal, beta => prior_beta, &
                          lognormal => prior_lognormal, triangular => prior_triangular, prior_size
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: log_prior

  !> Outside its support a prior is this much or less, and falls with the distance, so that a
  !> search can find its way in.
  real(dp), parameter, public :: excluded = -1.0e12_dp

contains

  pure real(dp) function log_prior(density, a, x)
    integer, intent(in) :: density
    real(dp), intent(in) :: a(prior_size), x
    real(dp) :: u, peak

    log_prior = 0
    select case (density)
    case (normal)
      log_prior = -((x - a(1))/a(2))**2/2
    case (lognormal)
      log_prior = excluded*(1 - x/exp(a(1)))
      if (x > 0) log_prior = -((log(x) - a(1))/a(2))**2/2 - (log(x) - a(1))
    case (uniform, triangular, beta)
      u = (x - a(1))/(a(2) - a(1))
      if (u <= 0 .or. u >= 1) then
        log_prior = excluded*(0.5_dp + abs(u - 0.5_dp))
      else if (density == triangular) then
        peak = (a(3) - a(1))/(a(2) - a(1))
        log_prior = log(merge(u, 1 - u, u < peak)/merge(peak, 1 - peak, u < peak))
      else if (density == beta) then
        log_prior = (a(3) - 1)*log(u) + (a(4) - 1)*log(1 - u)
      end if
    case default
      continue
    end select
  end function log_prior
end module prior_densities
