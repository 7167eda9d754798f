!> Values that stand too far from the rest of a sample to be believed.
module wild_values
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: wild_count

contains

  !> How many of the sorted values are wild: positive at the top, negative at the bottom.
  !> Up to three may hide one another. Among `minima`, a lone value near zero is wild too.
  pure integer function wild_count(x, minima) result(wild)
    real(dp), intent(in) :: x(:)
    logical, intent(in) :: minima
    real(dp) :: middle, spread, leap
    integer :: n, j

    wild = 0
    n = size(x)
    if (n < 6) return
    middle = x((n + 1)/2)/2 + x(n/2 + 1)/2
    spread = x(n - n/4) - x(n/4 + 1)
    if (.not. spread > 0) return
    ! How many times further from the median than the next value a wild one lies.
    leap = 5 + 40.0_dp/n
    do j = 1, max(1, min(3, n/8))
      if (middle - x(j) > leap*max(middle - x(j + 1), spread)) wild = -j
      if (x(n - j + 1) - middle > leap*max(x(n - j) - middle, spread)) wild = j
    end do
    if (wild == 0 .and. minima .and. x(1) >= 0 .and. 20*x(1) < x(2) .and. 4*x(2) > middle) wild = -1
  end function wild_count
end module wild_values
