!> Fisz and Chang's laws: Der Megreditchian (1986), equations 14 to 15'. The gaps between each
!> sample and the pool of those before it are independent, so their laws multiply.
module pyhydro_fisz_chang
  use pyhydro_elementary, only: log1p, expm1, is_set
  use pyhydro_few_samples, only: smirnov_cdf, kolmogorov_cdf
  use pyhydro_kinds, only: dp
  use pyhydro_megreditchian, only: most_samples
  use pyhydro_status, only: ok, bad_size, bad_value
  implicit none
  private
  public :: fisz_chang_cdf, fisz_chang_limit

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
  pure subroutine fisz_chang_cdf(z, sizes, lower, upper, status, two_sided)
    real(dp), intent(in) :: z(:)
    integer, intent(in) :: sizes(:)
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    logical, intent(in), optional :: two_sided
    real(dp) :: total, tail
    integer :: j

    total = 0
    status = merge(ok, bad_value, all(z <= 0 .or. z > 0))
    if (size(sizes) < 2 .or. size(z) /= size(sizes) - 1) status = bad_size
    if (minval(sizes) < 1 .or. sum(real(sizes, dp)) > 1.0e5_dp) status = bad_size
    do j = 1, merge(size(z), 0, status == ok)
      tail = reached(z(j), sum(sizes(:j)), sizes(j + 1), is_set(two_sided))
      total = total + log1p(-min(1.0_dp, tail))
    end do
    lower = exp(total)
    upper = -expm1(total)
  end subroutine fisz_chang_cdf

  !> The limit for the largest of the k - 1 scaled gaps (equations 15 and 15').
  elemental subroutine fisz_chang_limit(z, k, lower, upper, status, two_sided)
    real(dp), intent(in) :: z
    integer, intent(in) :: k
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    logical, intent(in), optional :: two_sided

    if (is_set(two_sided)) then
      call kolmogorov_cdf(z, lower, upper, status)
    else
      call smirnov_cdf(z, lower, upper, status)
    end if
    if (k < 2 .or. k > most_samples) status = bad_size
    if (status /= ok) return
    lower = lower**(k - 1)
    upper = abs(expm1((k - 1)*log1p(-upper)))
  end subroutine fisz_chang_limit
end module pyhydro_fisz_chang
