!> The expected moments algorithm: Cohn and others (1997), Bulletin 17C, appendix 7.
!> theta is the mean, variance and skewness of a Pearson III law.
module expected_moments
  use pyhydro_kinds, only: dp
  use pearson_family, only: pearson_tails
  use special, only: log_curvature, stirling_error, log_root_two_pi
  use pyhydro_status, only: ok, no_convergence
  implicit none(type, external)
  private
  public :: partial_moments, interval_moments, fit_moments

  real(dp), parameter, public :: lowest_skew = -1.41_dp

contains

  !> The integrals of z**k, from k = 0, over an interval of the standard law of skewness g.
  pure function partial_moments(ends, g) result(m)
    real(dp), intent(in) :: ends(2), g
    real(dp) :: m(0:6), low(2), high(2), z(2), edge(2), l(0:2), before
    integer :: k

    z = max(-1.0e4_dp, min(1.0e4_dp, ends))
    low = pearson_tails(z(1), g)
    high = pearson_tails(z(2), g)
    m(0) = merge(high(1) - low(1), low(2) - high(2), low(1) < 0.5_dp)
    ! (1 + g z/2) times the density, at each end.
    edge = 0
    do k = 1, 2
      if (g*z(k) <= -2) cycle
      l = log_curvature(g*z(k)/2)
      edge(k) = exp(z(k)**2*l(0) - stirling_error(4/max(g**2, 1.0e-100_dp)) - log_root_two_pi)
    end do
    before = 0
    do k = 1, 6
      m(k) = edge(1) - edge(2) + (k - 1)*(before + g*m(k - 1)/2)
      before = m(k - 1)
      edge = edge*z
    end do
  end function partial_moments

  !> The means of (X - centre)**k, k = 1 to 3, in an interval. One that the law cannot reach, or too
  !> narrow to integrate, counts as its point nearest the mean.
  pure function interval_moments(ends, theta, centre) result(e)
    real(dp), intent(in) :: ends(2), theta(3), centre
    real(dp) :: e(3), m(0:6), s, d

    s = sqrt(theta(2))
    m = partial_moments((ends - theta(1))/s, theta(3))
    if (m(0) > 1.0e-250_dp .and. ends(2) - ends(1) > 1.0e-6_dp*s) then
      m(1:3) = m(1:3)/m(0)*s**[1, 2, 3]
      d = theta(1) - centre
      e = [d + m(1), d*(d + 2*m(1)) + m(2), d*(d*(d + 3*m(1)) + 3*m(2)) + m(3)]
    else
      e = (max(ends(1), min(ends(2), theta(1))) - centre)**[1, 2, 3]
    end if
  end function interval_moments

  !> x holds the exact values. The regional skew has `share` of the weight.
  pure subroutine fit_moments(x, intervals, counts, regional, share, theta, status)
    real(dp), intent(in) :: x(:), intervals(:, :), counts(:), regional, share
    real(dp), intent(out) :: theta(3)
    integer, intent(out) :: status
    real(dp) :: n, years, mean, squares, cubes, e(3), d, next(3), exact(2)
    integer :: step, i

    n = size(x)
    years = n + sum(counts)
    mean = sum(x)/n
    squares = sum((x - mean)**2)
    cubes = sum((x - mean)**3)
    theta = [mean, squares/(n - 1), 0.0_dp]
    status = no_convergence
    do step = 1, 20000
      e = 0
      do i = 1, size(counts)
        if (counts(i) > 0) e = e + counts(i)*interval_moments(intervals(:, i), theta, mean)
      end do
      d = e(1)/years
      exact = [(squares + n*d**2)*n/(n - 1), (cubes - 3*d*squares - n*d**3)*n**2/((n - 1)*(n - 2))]
      next(1) = mean + d
      next(2) = (exact(1) + e(2) - 2*d*e(1) + (years - n)*d**2)/years
      next(3) = (exact(2) + e(3) - 3*d*e(2) + 3*d**2*e(1) - (years - n)*d**3)/years/next(2)**1.5_dp
      next(3) = max(lowest_skew, (1 - share)*next(3) + share*regional)
      if (.not. (next(2) > 0 .and. all(abs(next) < 1.0e6_dp))) return
      if (maxval(abs(next - theta)) < 1.0e-10_dp) status = ok
      theta = next
      if (status == ok) return
    end do
  end subroutine fit_moments
end module expected_moments
