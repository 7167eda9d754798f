!> The L-moments of the kappa law, and its shapes from them: Hosking and Wallis (1997), A.10.
!> Their g(r) is written exp(k G(r)), with G smooth through k = 0 and h = 0.
module kappa_law
  use pyhydro_elementary, only: expm1, log1p
  use pyhydro_kinds, only: dp, not_a_number
  use lmoment_shapes, only: gev_shape
  implicit none(type, external)
  private
  public :: kappa_lmoments, kappa_shapes, log_moment_rate

contains

  elemental real(dp) function log_ratio(w)
    real(dp), intent(in) :: w
    log_ratio = 1
    if (w /= 0) log_ratio = log1p(w)/w
  end function log_ratio

  elemental real(dp) function exp_ratio(w)
    real(dp), intent(in) :: w
    exp_ratio = 1
    if (w /= 0) exp_ratio = expm1(w)/w
  end function exp_ratio

  !> (log Gamma(a + k) - log Gamma(a))/k - log a, by recurrence and then Stirling's series.
  elemental real(dp) function gamma_slope(a, k) result(d)
    real(dp), intent(in) :: a, k
    real(dp), parameter :: stirling(4) = 1/[12.0_dp, -360.0_dp, 1260.0_dp, -1680.0_dp]
    real(dp) :: x, p, q, powers
    integer :: i

    x = a
    d = 0
    do i = 1, 20
      if (min(x, x + k) >= 20) exit
      d = d - log_ratio(k/x)/x
      x = x + 1
    end do
    p = 1/x
    q = 1/(x + k)
    d = d + log(x/a) + (1 + (k - 0.5_dp)*p)*log_ratio(k*p) - 1
    powers = 1
    do i = 1, 4
      d = d - stirling(i)*p*q*powers
      powers = powers*q**2 + p**(2*i - 1)*(p + q)
    end do
  end function gamma_slope

  !> G(r); NaN where the law has no mean.
  elemental real(dp) function log_moment_rate(r, k, h) result(g)
    integer, intent(in) :: r
    real(dp), intent(in) :: k, h

    g = not_a_number
    if (.not. (k > -1 .and. min(h, 0.0_dp)*k > -1)) return
    g = gamma_slope(1.0_dp, k) - log(r + max(h, 0.0_dp))
    if (h > 1.0e-100_dp) g = g - gamma_slope(1 + r/h, k)
    if (h < -1.0e-100_dp) g = g - gamma_slope(-r/h, -k)
  end function log_moment_rate

  !> l1, l2, tau3 and tau4, at location 0 and scale 1.
  pure function kappa_lmoments(k, h) result(l)
    real(dp), intent(in) :: k, h
    real(dp) :: l(4), g(4), fall(4)

    g = log_moment_rate([1, 2, 3, 4], k, h)
    fall = (g(1) - g)*exp_ratio(k*(g - g(1)))
    l = [-g(1)*exp_ratio(k*g(1)), exp(k*g(1))*fall(2), 2*fall(3)/fall(2) - 3, &
         6 + (5*fall(4) - 10*fall(3))/fall(2)]
  end function kappa_lmoments

  !> k and h, with h at least -1, by Newton's method. NaN on or above the logistic law's curve, and
  !> so near the bound of all laws that the location and the scale would cancel.
  pure function kappa_shapes(tau) result(shapes)
    real(dp), intent(in) :: tau(2)
    real(dp) :: shapes(2), s(2), r(2), a(2), b(2), step(2), trial(2), next(2), l(4)
    real(dp), parameter :: e = 1.0e-6_dp
    integer :: iteration, halving

    shapes = not_a_number
    if (.not. (tau(2) < (1 + 5*tau(1)**2)/6 .and. tau(2) > (5*tau(1)**2 - 1)/4)) return
    s = [(1 - 3*tau(1))/(1 + tau(1)), 1.0_dp]
    if (tau(2) > tau(1)*(1 + 5*tau(1))/(5 + tau(1)) + 0.05_dp) s = [gev_shape(tau(1)), 0.0_dp]
    r = residual(s)
    do iteration = 1, 100
      if (norm2(r) < 1.0e-11_dp) exit
      a = (residual(s + [e, 0.0_dp]) - r)/e
      b = (residual(s + [0.0_dp, e]) - r)/e
      step = [b(1)*r(2) - b(2)*r(1), a(2)*r(1) - a(1)*r(2)]/(a(1)*b(2) - a(2)*b(1))
      do halving = 1, 40
        trial = [s(1) + step(1), max(s(2) + step(2), -1.0_dp)]
        next = residual(trial)
        if (norm2(next) < norm2(r)) exit
        step = step/2
      end do
      if (halving > 40) exit
      s = trial
      r = next
    end do
    l = kappa_lmoments(s(1), s(2))
    if (norm2(r) < 1.0e-8_dp .and. abs(l(1)) < 1.0e9_dp*l(2)) shapes = s

  contains

    pure function residual(at)
      real(dp), intent(in) :: at(2)
      real(dp) :: residual(2), moments(4)

      moments = kappa_lmoments(at(1), at(2))
      residual = moments(3:) - tau
    end function residual
  end function kappa_shapes
end module kappa_law
