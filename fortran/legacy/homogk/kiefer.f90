!> The limit law of Gikhman and Kiefer's D**2 for k samples: Der Megreditchian (1986), equation 9,
!> in its corrected form. The series is summed with 28 digits so that its complement keeps some;
!> below 1e-25 the upper tail is the leading term of its asymptotic expansion, an upper estimate.
module pyhydro_kiefer
  use pyhydro_kinds, only: dp, xp, pi_xp, has_28_digits
  use pyhydro_megreditchian, only: most_samples
  use pyhydro_status, only: ok, bad_size, bad_value, no_convergence
  implicit none
  private
  public :: kiefer_cdf

  integer, parameter :: most_terms = 5000
  !> An upper tail under this is lost in the rounding of the series.
  real(xp), parameter :: least_upper = merge(1.0e-25_xp, 1.0e-13_xp, has_28_digits)

  !> The terms of the series that have been needed so far, for h + 1 samples. Each is
  !> exp(log_weight - zero**2/(2 a)) / (2 a)**(h/2).
  type :: bessel_series
    integer :: h = 0
    real(xp) :: log_gamma_half = 0
    real(xp), allocatable :: zero(:), log_weight(:)
  end type bessel_series

  !> Finding the zeros takes most of the time, so a list of calls finds them once.
  interface kiefer_cdf
    module procedure one_call, list_of_calls
  end interface kiefer_cdf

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
      if (abs(correction) < max(1.0e-20_xp, 4*epsilon(x)*x)) exit
    end do
  end function next_zero

  pure subroutine start_series(series, h)
    type(bessel_series), intent(out) :: series
    integer, intent(in) :: h

    series%h = h
    series%log_gamma_half = log_gamma(h/2.0_xp)
    allocate (series%zero(0), series%log_weight(0))
  end subroutine start_series

  pure subroutine add_term(series)
    type(bessel_series), intent(inout) :: series
    real(xp) :: zero, j(2)

    zero = series%h/2.0_xp - 1
    if (size(series%zero) > 0) zero = series%zero(size(series%zero))
    zero = next_zero(series%h, zero)
    j = bessel_pair(series%h, zero)
    series%zero = [series%zero, zero]
    series%log_weight = [series%log_weight, &
                         log(4/j(2)**2) + (series%h - 2)*log(zero) - series%log_gamma_half]
  end subroutine add_term

  !> P(D**2 <= a) and its complement.
  pure subroutine sum_series(a, k, series, lower, upper, status)
    real(dp), intent(in) :: a
    integer, intent(in) :: k
    type(bessel_series), intent(inout) :: series
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(xp) :: twice_a, log_twice_a, half, square, term, total
    integer :: s

    lower = 0
    upper = 1
    status = merge(ok, bad_size, k >= 2 .and. k <= most_samples)
    if (.not. (a <= 0 .or. a > 0)) status = bad_value
    if (status /= ok .or. a <= 0) return
    if (series%h /= k - 1) call start_series(series, k - 1)
    half = series%h/2.0_xp
    twice_a = 2*min(real(a, xp), 1.0e6_xp)
    log_twice_a = log(twice_a)
    term = 2*sqrt(pi_xp)*exp((half - 0.5_xp)*log_twice_a - twice_a - series%log_gamma_half)
    if (twice_a > half .and. term < least_upper) then
      lower = real(1 - term, dp)
      upper = real(term, dp)
      return
    end if
    total = 0
    do s = 1, most_terms
      if (s > size(series%zero)) call add_term(series)
      square = series%zero(s)**2
      term = exp(series%log_weight(s) - half*log_twice_a - square/twice_a)
      total = total + term
      if (square > half*twice_a .and. term <= epsilon(term)*total) exit
    end do
    if (s > most_terms) status = no_convergence
    lower = real(min(total, 1.0_xp), dp)
    upper = real(max(1 - total, 0.0_xp), dp)
  end subroutine sum_series

  elemental subroutine one_call(a, k, lower, upper, status)
    real(dp), intent(in) :: a
    integer, intent(in) :: k
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    type(bessel_series) :: series

    call sum_series(a, k, series, lower, upper, status)
  end subroutine one_call

  pure subroutine list_of_calls(a, k, lower, upper, status)
    real(dp), intent(in) :: a(:)
    integer, intent(in) :: k(size(a))
    real(dp), intent(out) :: lower(size(a)), upper(size(a))
    integer, intent(out) :: status(size(a))
    type(bessel_series) :: series
    integer :: i

    do i = 1, size(a)
      call sum_series(a(i), k(i), series, lower(i), upper(i), status(i))
    end do
  end subroutine list_of_calls
end module pyhydro_kiefer
