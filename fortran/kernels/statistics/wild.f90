!> Values that stand too far from the rest of a sample to be believed, or are nothing beside it.
module wild_values
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: wild_count, zero_count

  !> A shorter sample has no quartiles to speak of.
  integer, parameter :: FEWEST_FOR_QUARTILES = 6
  !> Values that differ by less than this share are tied.
  real(dp), parameter :: TIED = 1e-9_dp
  !> A value is negligible if it is no more than this share of the third largest.
  real(dp), parameter :: NEGLIGIBLE = 1e-6_dp
  !> A larger value is a file's fill value, beside which every true one would be negligible.
  real(dp), parameter :: LARGEST_MEASURED = 1e15_dp

contains

  !> How many of the sorted values are wild: positive at the top, negative at the bottom.
  !> Up to three may hide one another. Among `minima`, a lone value near zero is wild too.
  !> The `allowance` is 1 for a sample alone, and more for one of many.
  pure integer function wild_count(x, minima, allowance) result(wild)
    real(dp), intent(in) :: x(:), allowance
    logical, intent(in) :: minima
    real(dp) :: middle, spread, leap
    integer :: n, j

    wild = 0
    n = size(x)
    if (n < 3) return
    middle = x((n + 1)/2)/2 + x(n/2 + 1)/2
    spread = x(n - n/4) - x(n/4 + 1)
    ! How many times further from the median than the next value a wild one lies.
    leap = allowance*(5 + 40.0_dp/n)
    if (n < FEWEST_FOR_QUARTILES) then
      ! A few values often lie close together by chance, so a wild one must differ in size too.
      if (middle - x(1) > leap*(x(n) - x(2)) .and. differs_twofold(x(1), middle)) wild = -1
      if (x(n) - middle > leap*(x(n - 1) - x(1)) .and. differs_twofold(x(n), middle)) wild = 1
    else if (spread > TIED*abs(middle)) then
      do j = 1, max(1, min(3, n/8))
        if (middle - x(j) > leap*max(middle - x(j + 1), spread)) wild = -j
        if (x(n - j + 1) - middle > leap*max(x(n - j) - middle, spread)) wild = j
      end do
    else
      do j = 1, max(1, min(3, n/8))
        if (is_wild_among_ties(x(j), x(j + 1:), middle, x(j + 1), leap)) wild = -j
        if (is_wild_among_ties(x(n - j + 1), x(:n - j), middle, x(n - j), leap)) wild = j
      end do
    end if
    if (wild == 0 .and. minima .and. x(1) >= 0 .and. 20*x(1) < x(2) .and. 4*x(2) > middle) wild = -1
  end function wild_count

  !> Whether a value is wild, where the quartiles are equal. The step of rounding then stands for
  !> their spread. Where all the others are equal it is not known, and may be as large as they are.
  pure logical function is_wild_among_ties(value, others, middle, next, leap) result(is_wild)
    real(dp), intent(in) :: value, others(:), middle, next, leap
    real(dp) :: tolerance, step

    tolerance = TIED*abs(middle)
    if (any(abs(others - middle) > tolerance)) then
      step = minval(abs(others - middle), mask=abs(others - middle) > tolerance)
      is_wild = abs(value - middle) > leap*max(abs(next - middle), step)
    else
      is_wild = differs_twofold(value, middle)
    end if
  end function is_wild_among_ties

  !> Whether a value is over twice the median, or under half of it. Nothing is so beside zero.
  pure logical function differs_twofold(value, middle)
    real(dp), intent(in) :: value, middle

    differs_twofold = .false.
    if (middle /= 0) differs_twofold = value/middle > 2 + TIED .or. value/middle < 0.5_dp - TIED
  end function differs_twofold

  !> How many of the sorted values are zero or negligible, if none is lower.
  !> The two largest may be wild, so they are no measure of the rest.
  pure integer function zero_count(x) result(zeros)
    real(dp), intent(in) :: x(:)
    real(dp) :: large, limit
    integer :: n

    zeros = 0
    n = size(x)
    if (n == 0) return
    large = x(max(n - 2, n/2 + 1))
    limit = 0
    if (large > 0 .and. large < LARGEST_MEASURED) limit = NEGLIGIBLE*large
    if (abs(x(1)) <= limit) zeros = count(x <= limit)
  end function zero_count
end module wild_values
