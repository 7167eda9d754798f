!> The p-values of the multiple Grubbs-Beck test: Cohn and others (2013), Bulletin 17C, appendix 6.
module grubbs_beck
  use pyhydro_kinds, only: dp
  use special, only: digamma, trigamma, gamma_tails, normal_quantile, log_root_two_pi
  implicit none(type, external)
  private
  public :: low_outlier_pvalues

contains

  elemental real(dp) function normal_above(z)
    real(dp), intent(in) :: z
    normal_above = erfc(z/sqrt(2.0_dp))/2
  end function normal_above

  !> P((Z + delta)/S > t), where nu S**2 is chi-square. The trapezoid rule runs over whichever of Z
  !> and S varies less. Above 20 degrees PeakFQ takes a normal approximation, and so does this.
  pure real(dp) function noncentral_above(t, nu, delta) result(p)
    real(dp), intent(in) :: t, nu, delta
    real(dp) :: s, u, weight, total, tails(2), log_gamma_a
    integer :: j

    p = normal_above((t*(1 - 1/(4*nu)) - delta)/sqrt(1 + t**2/(2*nu)))
    if (nu > 20) return
    p = 0
    total = 0
    if (t**2 <= 2*nu) then
      do j = 14, -200, -1
        u = 0.5_dp*j/sqrt(2*nu)
        s = exp(u)
        weight = exp(nu*(u - (s**2 - 1)/2))
        p = p + weight*normal_above(t*s - delta)
        total = total + weight
        if (j < 0 .and. weight < 1.0e-9_dp) exit
      end do
    else
      log_gamma_a = log_gamma(nu/2)
      do j = -8, 8
        weight = exp(-(0.75_dp*j)**2/2)
        s = (0.75_dp*j + delta)/t
        u = nu*s**2/2
        tails = [0, 1]
        if (s > 0) tails = gamma_tails(nu/2, u, exp(nu/2*log(u) - u - log_gamma_a))
        p = p + weight*tails(merge(1, 2, t > 0))
        total = total + weight
      end do
    end if
    p = p/total
  end function noncentral_above

  !> The chance of a statistic below omega, given that the candidate has these normal tails and
  !> that k values lie above it.
  pure real(dp) function given_candidate(omega, tails, k) result(p)
    real(dp), intent(in) :: omega, tails(2), k
    real(dp) :: z, h, e2, e3, e4, c2, c3, c4, alpha, s, c, lambda, v

    z = normal_quantile(tails)
    h = exp(-z**2/2 - log_root_two_pi)/tails(2)
    e2 = 1 + h*z
    e3 = h*(2 + z**2)
    e4 = 3*e2 + h*z**3
    c2 = e2 - h**2
    c3 = e3 - 3*h*e2 + 2*h**3
    c4 = e4 - 4*h*e3 + 6*h**2*e2 - 3*h**4
    alpha = c2**2/((c4 - c2**2)/k + 2*c2**2/(k*(k - 1)))
    s = sqrt(c2/alpha)*exp(log_gamma(alpha + 0.5_dp) - log_gamma(alpha))
    c = c3/(2*s*sqrt(k*(k - 1)))
    lambda = c/(c2 - s**2)
    v = c2/k - lambda*c
    p = 1
    if (v > 0) p = noncentral_above(-(omega + lambda)*sqrt(c2/v), 2*alpha, &
                                    (h - lambda*s - z)/sqrt(v))
  end function given_candidate

  !> Averages over the law of the r-th smallest of n, on a widening grid of its log-odds.
  pure real(dp) function pvalue(omega, r, n) result(p)
    real(dp), intent(in) :: omega
    integer, intent(in) :: r, n
    real(dp) :: a, b, centre, width, tails(2), weight, total, top
    integer :: j

    a = r
    b = n + 1 - r
    centre = digamma(a) - digamma(b)
    width = sqrt(trigamma(a) + trigamma(b))
    top = a*log(a/(a + b)) + b*log(b/(a + b))
    p = 0
    total = 0
    do j = -28, 20
      tails = 1/(1 + exp([-1, 1]*(centre + 2.5_dp*width*sinh(0.09_dp*j))))
      weight = cosh(0.09_dp*j)*exp(a*log(tails(1)) + b*log(tails(2)) - top)
      if (weight < 1.0e-9_dp) cycle
      p = p + weight*given_candidate(omega, tails, b - 1)
      total = total + weight
    end do
    p = p/total
  end function pvalue

  !> For each of the smallest size(p) of the sorted values x.
  pure subroutine low_outlier_pvalues(x, p)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: p(:)
    real(dp) :: mean, squares, gap
    integer :: r, k

    mean = x(size(x))
    squares = 0
    do r = size(x) - 1, 1, -1
      k = size(x) - r
      gap = x(r) - mean
      if (r <= size(p)) then
        p(r) = merge(0, 1, gap < 0)
        if (squares > 0) p(r) = pvalue(gap/sqrt(squares/(k - 1)), r, size(x))
      end if
      mean = mean + gap/(k + 1)
      squares = squares + gap*(x(r) - mean)
    end do
  end subroutine low_outlier_pvalues
end module grubbs_beck
