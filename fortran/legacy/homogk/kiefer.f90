!> The limit law of Gikhman and Kiefer's D**2 for k samples: Der Megreditchian (1986), equation 9,
!> in its corrected form. The series is summed with 28 digits so that its complement keeps some;
!> below 1e-25 the upper tail is the leading term of its asymptotic expansion, an upper estimate.
module kiefer
  use kinds, only: dp, xp, pi_xp
  use megreditchian, only: most_samples
  use status_codes, only: ok, bad_size, bad_value, no_convergence
  implicit none(type, external)
  private
  public :: kiefer_law

contains

  !> J of orders h/2 - 1 and h/2, by upward recurrence, which is stable for x above the order.
  pure function bessel_pair(h, x) result(j)
    integer, intent(in) :: h
    real(xp), intent(in) :: x
    real(xp) :: j(2)
    integer :: twice_order

    if (mod(h, 2) == 0) then
      j = [bessel_j0(x), bessel_j1(x)]
    else
      j = sqrt(2/(pi_xp*x))*[cos(x), sin(x)]
    end if
    do twice_order = 2 - mod(h, 2), h - 2, 2
      j = [j(2), twice_order/x*j(2) - j(1)]
    end do
  end function bessel_pair

  !> The first zero of J(h/2 - 1) beyond `after`.
  pure real(xp) function next_zero(h, after) result(x)
    integer, intent(in) :: h
    real(xp), intent(in) :: after
    real(xp) :: j(2), last(2), correction
    integer :: step

    x = after + 1
    last = bessel_pair(h, x)
    do step = 1, 100
      x = x + 1
      j = bessel_pair(h, x)
      if (j(1)*last(1) <= 0) exit
      last = j
    end do
    x = x - j(1)/(j(1) - last(1))
    do step = 1, 20
      j = bessel_pair(h, x)
      correction = j(1)/((h/2.0_xp - 1)/x*j(1) - j(2))
      x = x - correction
      if (abs(correction) < 1.0e-20_xp) exit
    end do
  end function next_zero

  !> P(D**2 <= a) and its complement.
  elemental subroutine kiefer_law(a, k, lower, upper, status)
    real(dp), intent(in) :: a
    integer, intent(in) :: k
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(xp) :: twice_a, half, zero, j(2), term, total
    integer :: h, s

    lower = 0
    upper = 1
    status = merge(ok, bad_size, k >= 2 .and. k <= most_samples)
    if (.not. (a <= 0 .or. a > 0)) status = bad_value
    if (status /= ok .or. a <= 0) return
    h = k - 1
    half = h/2.0_xp
    twice_a = 2*min(real(a, xp), 1.0e6_xp)
    term = 2*sqrt(pi_xp)*exp((half - 0.5_xp)*log(twice_a) - twice_a - log_gamma(half))
    if (twice_a > half .and. term < 1.0e-25_xp) then
      lower = 1
      upper = real(term, dp)
      return
    end if
    total = 0
    zero = half - 1
    do s = 1, 5000
      zero = next_zero(h, zero)
      j = bessel_pair(h, zero)
      term = 4/(zero*j(2))**2*exp(half*log(zero**2/twice_a) - zero**2/twice_a - log_gamma(half))
      total = total + term
      if (zero**2 > half*twice_a .and. term <= epsilon(term)*total) exit
    end do
    if (s > 5000) status = no_convergence
    lower = real(min(total, 1.0_xp), dp)
    upper = real(max(1 - total, 0.0_xp), dp)
  end subroutine kiefer_law
end module kiefer
