!> The law of an order statistic: Bobée and Boucher (1979), equations 9 and 10, annex A.2.
!> F is a probability of non-exceedance, N the sample size and K the rank.
module pyhydro_order_statistics
  use pyhydro_kinds, only: dp, xp, has_28_digits
  use pyhydro_status, only: ok, bad_probability, bad_rank, beyond_itco, out_of_range
  implicit none
  private
  public :: fac, hzk, wide_hzk, rank_status, largest_term

  !> Past this size the alternating sum leaves fewer than three digits out of 28 (A.2.3).
  !> With 18 digits, the smaller size leaves the five that CONFI needs.
  integer, parameter :: largest_n = merge(85, 50, has_28_digits)
  !> Two terms this close, relatively, are equal but for their rounding.
  real(xp), parameter :: tie = merge(1.0e-20_xp, 1.0e-15_xp, has_28_digits)
  integer, parameter :: largest_factorial = 170

contains

  elemental real(xp) function wide_fac(n) result(factorial)
    integer, intent(in) :: n
    integer :: j

    factorial = 1
    do j = 2, n
      factorial = factorial*j
    end do
  end function wide_fac

  !> N!, as far as a double holds it.
  elemental subroutine fac(n, factorial, status)
    integer, intent(in) :: n
    real(dp), intent(out) :: factorial
    integer, intent(out) :: status

    status = merge(ok, out_of_range, n >= 0 .and. n <= largest_factorial)
    factorial = real(wide_fac(min(n, largest_factorial)), dp)
  end subroutine fac

  elemental integer function rank_status(n, k) result(status)
    integer, intent(in) :: n, k

    status = ok
    if (k < 1 .or. k > n) status = bad_rank
    if (n > largest_n) status = beyond_itco
  end function rank_status

  !> The terms B(k, j), j = 0 .. n - k, of annex A.1, without their signs.
  pure function terms(f, n, k) result(b)
    real(xp), intent(in) :: f
    integer, intent(in) :: n, k
    real(xp) :: b(0:n - k), numerator
    integer :: j

    numerator = f**k*wide_fac(n)/(wide_fac(k - 1)*wide_fac(n - k))
    do j = 0, n - k
      b(j) = numerator/(k + j)
      numerator = numerator*f*(n - k - j)/(j + 1)
    end do
  end function terms

  !> P(the K-th smallest of N values lies below the quantile of probability F).
  elemental subroutine wide_hzk(f, n, k, h, status)
    real(xp), intent(in) :: f
    integer, intent(in) :: n, k
    real(xp), intent(out) :: h
    integer, intent(out) :: status

    h = 0
    status = rank_status(n, k)
    if (.not. (f >= 0 .and. f <= 1)) status = bad_probability
    if (status /= ok) return
    if (f > 0.5_xp) then
      h = 1 - alternating_sum(terms(1 - f, n, n - k + 1))
    else
      h = alternating_sum(terms(f, n, k))
    end if
    h = min(1.0_xp, max(0.0_xp, h))
  end subroutine wide_hzk

  !> The same in double precision, which is the library's form.
  elemental subroutine hzk(f, n, k, h, status)
    real(dp), intent(in) :: f
    integer, intent(in) :: n, k
    real(dp), intent(out) :: h
    integer, intent(out) :: status
    real(xp) :: wide_h

    call wide_hzk(real(f, xp), n, k, wide_h, status)
    h = real(wide_h, dp)
  end subroutine hzk

  pure real(xp) function alternating_sum(b) result(total)
    real(xp), intent(in) :: b(:)
    integer :: j

    total = 0
    do j = 1, size(b)
      total = total + merge(b(j), -b(j), mod(j, 2) == 1)
    end do
  end function alternating_sum

  !> The largest B(k, j) over the ranks first .. last, which sets the digits lost, and its place.
  elemental subroutine largest_term(f, n, first, last, b, k, j, status)
    real(dp), intent(in) :: f
    integer, intent(in) :: n, first, last
    real(dp), intent(out) :: b, k, j
    integer, intent(out) :: status
    real(xp), allocatable :: row(:)
    real(xp) :: largest
    integer :: rank

    largest = 0
    k = 0
    j = 0
    status = merge(ok, out_of_range, n >= 1 .and. n <= largest_factorial)
    if (.not. (f >= 0 .and. f <= 1)) status = bad_probability
    do rank = max(first, 1), merge(min(last, n), 0, status == ok)
      row = terms(real(f, xp), n, rank)
      ! Two terms may be equal, and the first then stands.
      if (maxval(row) <= largest*(1 + tie)) cycle
      largest = maxval(row)
      k = rank
      j = findloc(row >= largest*(1 - tie), .true., 1) - 1
    end do
    b = real(largest, dp)
  end subroutine largest_term
end module pyhydro_order_statistics
