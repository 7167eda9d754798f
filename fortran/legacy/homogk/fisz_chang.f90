!> Fisz and Chang's exact law: Der Megreditchian (1986), equations 14 and 14'. The gaps between each
!> sample and the pool of those before it are independent, so their laws multiply.
module fisz_chang
  use elementary, only: log1p, expm1
  use kinds, only: dp
  use status_codes, only: ok, bad_size, bad_value
  implicit none(type, external)
  private
  public :: exact_law

contains

  !> P(the gap between samples of m and n values reaches z). The pooled values are dealt in order
  !> to the two samples, and `alive` holds the chance of each count that has not yet reached z.
  pure real(dp) function reached(z, m, n, two_sided) result(upper)
    real(dp), intent(in) :: z
    integer, intent(in) :: m, n
    logical, intent(in) :: two_sided
    real(dp), allocatable :: alive(:)
    real(dp) :: gap, left
    integer :: i, j

    allocate (alive(-1:n), source=0.0_dp)
    alive(0) = 1
    upper = 0
    do i = 0, m
      do j = 0, n
        left = m + n - i - j + 1
        if (i > 0) alive(j) = alive(j)*(m - i + 1)/left
        alive(j) = alive(j) + alive(j - 1)*(n - j + 1)/left
        gap = (real(i, dp)*n - real(j, dp)*m)/m/n
        if (merge(abs(gap), gap, two_sided) < z*(1 - 1.0e-12_dp)) cycle
        upper = upper + alive(j)
        alive(j) = 0
      end do
    end do
  end function reached

  !> P(every gap j is under z(j)) and its complement.
  pure subroutine exact_law(z, sizes, two_sided, lower, upper, status)
    real(dp), intent(in) :: z(:)
    integer, intent(in) :: sizes(:)
    logical, intent(in) :: two_sided
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(dp) :: total
    integer :: j

    total = 0
    status = merge(ok, bad_value, all(z <= 0 .or. z > 0))
    if (minval(sizes) < 1 .or. sum(real(sizes, dp)) > 1.0e5_dp) status = bad_size
    do j = 1, merge(size(z), 0, status == ok)
      total = total + log1p(-min(1.0_dp, reached(z(j), sum(sizes(:j)), sizes(j + 1), two_sided)))
    end do
    lower = exp(total)
    upper = -expm1(total)
  end subroutine exact_law
end module fisz_chang
