!> The statistics of HOMOGK: Der Megreditchian (1986), equations 8, 12, 13, 17 and 17'.
!> The pooled values are sorted; `labels` gives each one's sample, from 1, and `ends` the last
!> position of each run of ties. `side` is +1 for G+, -1 for its mirror and 0 for both.
module k_samples
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: successive_gaps, pooled_gaps, chi_square

contains

  elemental real(dp) function directed(gap, side)
    real(dp), intent(in) :: gap
    integer, intent(in) :: side
    directed = merge(abs(gap), side*gap, side == 0)
  end function directed

  !> The largest gap between the distribution functions of samples j + 1 and j, for each j.
  pure subroutine successive_gaps(labels, ends, sizes, side, gaps)
    integer, intent(in) :: labels(:), ends(:), side
    real(dp), intent(in) :: sizes(:)
    real(dp), intent(out) :: gaps(:)
    real(dp) :: seen(size(sizes))
    integer :: run, first, i, j

    seen = 0
    gaps = 0
    first = 1
    do run = 1, size(ends)
      do i = first, ends(run)
        seen(labels(i)) = seen(labels(i)) + 1
      end do
      do i = first, ends(run)
        do j = max(labels(i) - 1, 1), min(labels(i), size(gaps))
          gaps(j) = max(gaps(j), directed(seen(j + 1)*sizes(j) - seen(j)*sizes(j + 1), side))
        end do
      end do
      first = ends(run) + 1
    end do
    gaps = gaps/(sizes(2:)*sizes(:size(gaps)))
  end subroutine successive_gaps

  !> Fisz and Chang's gap between sample j + 1 and all before it, and Gikhman and Kiefer's D**2.
  pure subroutine pooled_gaps(labels, ends, sizes, side, gaps, d_squared)
    integer, intent(in) :: labels(:), ends(:), side
    real(dp), intent(in) :: sizes(:)
    real(dp), intent(out) :: gaps(:), d_squared
    real(dp) :: seen(size(sizes)), before(size(sizes)), by_size(size(sizes)), by_total(size(sizes))
    integer :: run, first, i, k

    k = size(sizes)
    by_size = 1/sizes
    by_total = [(1/sum(sizes(:i)), i=1, k)]
    seen = 0
    before = 0
    gaps = 0
    d_squared = 0
    first = 1
    do run = 1, size(ends)
      do i = first, ends(run)
        seen(labels(i)) = seen(labels(i)) + 1
        before(labels(i):) = before(labels(i):) + 1
      end do
      gaps = max(gaps, directed(seen(2:)*by_size(2:) - before(:k - 1)*by_total(:k - 1), side))
      d_squared = max(d_squared, sum(sizes*(seen*by_size - before(k)*by_total(k))**2))
      first = ends(run) + 1
    end do
  end subroutine pooled_gaps

  !> Pearson's statistic for the table of samples by classes, where `ends` closes each class.
  pure real(dp) function chi_square(labels, ends, sizes) result(total)
    integer, intent(in) :: labels(:), ends(:)
    real(dp), intent(in) :: sizes(:)
    real(dp) :: seen(size(sizes)), share
    integer :: column, first, i

    total = 0
    first = 1
    do column = 1, size(ends)
      seen = 0
      do i = first, ends(column)
        seen(labels(i)) = seen(labels(i)) + 1
      end do
      share = sum(seen)/size(labels)
      if (share > 0) total = total + sum((seen - share*sizes)**2/(share*sizes))
      first = ends(column) + 1
    end do
  end function chi_square
end module k_samples
