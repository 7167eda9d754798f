!> Special functions for the likelihood kernels, which cannot call SciPy.
!> `tails` is always (lower, upper), so that the small one keeps its digits.
module special
  use pyhydro_elementary, only: log1p
  use pyhydro_kinds, only: dp, pi
  implicit none(type, external)
  private
  public :: stirling_error, digamma, trigamma, log_curvature, log_beta
  public :: normal_tails, normal_quantile, gamma_tails, beta_tails

  real(dp), parameter, public :: log_root_two_pi = log(2*pi)/2

contains

  !> log Gamma(a) less Stirling's formula.
  elemental real(dp) function stirling_error(a) result(s)
    real(dp), intent(in) :: a
    real(dp) :: r

    if (a < 20) then
      s = log(gamma(a)) - (a - 0.5_dp)*log(a) + a - log_root_two_pi
    else
      r = 1/a**2
      s = (1/12.0_dp - r*(1/360.0_dp - r*(1/1260.0_dp - r*(1/1680.0_dp - r/1188))))/a
    end if
  end function stirling_error

  elemental real(dp) function log_beta(p, q)
    real(dp), intent(in) :: p, q

    log_beta = log_root_two_pi - log(p + q)/2 - (p - 0.5_dp)*log1p(q/p) - (q - 0.5_dp)*log1p(p/q) &
               + stirling_error(p) + stirling_error(q) - stirling_error(p + q)
  end function log_beta

  elemental real(dp) function digamma(a) result(y)
    real(dp), intent(in) :: a
    real(dp) :: x, r
    integer :: i

    x = a
    y = 0
    do i = 1, 16
      if (x >= 16) exit
      y = y - 1/x
      x = x + 1
    end do
    r = 1/x**2
    y = y + log(x) - 0.5_dp/x &
        - r*(1/12.0_dp - r*(1/120.0_dp - r*(1/252.0_dp - r*(1/240.0_dp - r/132))))
  end function digamma

  elemental real(dp) function trigamma(a) result(y)
    real(dp), intent(in) :: a
    real(dp) :: x, r
    integer :: i

    x = a
    y = 0
    do i = 1, 16
      if (x >= 16) exit
      y = y + 1/x**2
      x = x + 1
    end do
    r = 1/x**2
    y = y + (1 + 0.5_dp/x + r*(1/6.0_dp - r*(1/30.0_dp - r*(1/42.0_dp - r/30))))/x
  end function trigamma

  !> L(w) = (log(1 + w) - w)/w**2 and its first two derivatives, smooth through w = 0.
  pure function log_curvature(w) result(l)
    real(dp), intent(in) :: w
    real(dp) :: l(0:2)
    integer :: j
    real(dp), parameter :: series(0:17) = [((-1)**(j + 1)/(j + 2.0_dp), j=0, 17)]

    if (abs(w) > 0.1_dp) then
      l(0) = (log1p(w) - w)/w**2
      l(1) = (-1/(1 + w) - 2*l(0))/w
      l(2) = (1/(1 + w)**2 - 3*l(1))/w
    else
      l = 0
      do j = 17, 0, -1
        l(2) = l(2)*w + 2*l(1)
        l(1) = l(1)*w + l(0)
        l(0) = l(0)*w + series(j)
      end do
    end if
  end function log_curvature

  pure function normal_tails(z) result(tails)
    real(dp), intent(in) :: z
    real(dp) :: tails(2)
    tails = erfc([-z, z]/sqrt(2.0_dp))/2
  end function normal_tails

  !> Newton's method on the logarithm of the smaller tail.
  pure real(dp) function normal_quantile(tails) result(z)
    real(dp), intent(in) :: tails(2)
    real(dp) :: goal, mills, step
    integer :: i

    goal = log(minval(tails))
    z = sqrt(-2*goal)
    z = z - (2.3_dp + 0.27_dp*z)/(1 + z + 0.045_dp*z**2)
    do i = 1, 20
      mills = sqrt(pi/2)*erfc_scaled(z/sqrt(2.0_dp))
      step = (log(mills) - z**2/2 - log_root_two_pi - goal)*mills
      z = z + step
      if (abs(step) < 1.0e-8_dp) exit
    end do
    if (tails(1) < tails(2)) z = -z
  end function normal_quantile

  !> The incomplete gamma ratios at t, given front = t**a exp(-t)/Gamma(a).
  pure function gamma_tails(a, t, front) result(tails)
    real(dp), intent(in) :: a, t, front
    real(dp) :: tails(2), term, total, c, d
    integer :: i

    if (t < a + 3) then
      term = 1/a
      total = term
      do i = 1, 2000
        term = term*(t/(a + i))
        total = total + term
        if (term < epsilon(t)*total) exit
      end do
      tails = [front*total, max(0.0_dp, 1 - front*total)]
    else
      d = 1/(t + 1 - a)
      c = huge(t)
      total = d
      do i = 1, 2000
        call lentz(i*(a - i), t + 2*i + 1 - a, c, d)
        total = total*c*d
        if (abs(c*d - 1) < 2*epsilon(t)) exit
      end do
      tails = [1 - front*total, front*total]
    end if
  end function gamma_tails

  pure function beta_tails(p, q, u) result(tails)
    real(dp), intent(in) :: p, q, u
    real(dp) :: tails(2), small

    if (u <= 0 .or. u >= 1) then
      tails = merge([0, 1], [1, 0], u <= 0)
    else if (u*(p + q + 2) < p + 1) then
      small = beta_fraction(p, q, u)
      tails = [small, 1 - small]
    else
      small = beta_fraction(q, p, 1 - u)
      tails = [1 - small, small]
    end if
  end function beta_tails

  pure real(dp) function beta_fraction(p, q, u) result(total)
    real(dp), intent(in) :: p, q, u
    real(dp) :: c, d
    integer :: i

    c = huge(u)
    d = 1
    total = exp(p*log(u) + q*log1p(-u) - log_beta(p, q))/p
    do i = 0, 5000
      call lentz(-(p + i)*(p + q + i)*u/((p + 2*i)*(p + 2*i + 1)), 1.0_dp, c, d)
      total = total*c*d
      call lentz((i + 1)*(q - i - 1)*u/((p + 2*i + 1)*(p + 2*i + 2)), 1.0_dp, c, d)
      total = total*c*d
      if (abs(c*d - 1) < 2*epsilon(u)) exit
    end do
  end function beta_fraction

  !> One more level of a continued fraction, which multiplies its value by c*d.
  pure subroutine lentz(numerator, denominator, c, d)
    real(dp), intent(in) :: numerator, denominator
    real(dp), intent(inout) :: c, d

    d = denominator + numerator*d
    c = denominator + numerator/c
    if (abs(d) < 1.0e-200_dp) d = 1.0e-200_dp
    if (abs(c) < 1.0e-200_dp) c = 1.0e-200_dp
    d = 1/d
  end subroutine lentz
end module special
