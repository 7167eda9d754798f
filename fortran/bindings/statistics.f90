!> Sample statistics, with a column for each sample. NaN marks a missing value.
module statistics
  use pyhydro_kinds, only: dp, i8
  implicit none(type, external)
  private
  public :: lmoments, gev_shapes, kappa_moments, kappa_match, wild_and_zeros, digest
  public :: kendall, pettitt, successive_gaps, pooled_gaps, chi_square

contains

  !> The columns are sorted. Gives each one's size, l1, l2 and the ratios that follow.
  subroutine lmoments(n, m, x, orders, sizes, l)
    !f2py threadsafe
    use sample_lmoments, only: batch_lmoments
    integer, intent(in) :: n, m, orders
    real(dp), intent(in) :: x(n, m)
    integer, intent(out) :: sizes(m)
    real(dp), intent(out) :: l(m, orders)
    call batch_lmoments(x, sizes, l)
  end subroutine lmoments

  !> The GEV shape for each L-skewness; if `approximate`, by Hosking's formula throughout.
  subroutine gev_shapes(m, tau3, approximate, shapes)
    !f2py threadsafe
    use lmoment_shapes, only: hosking_gev_shape, gev_shape
    integer, intent(in) :: m
    real(dp), intent(in) :: tau3(m)
    logical, intent(in) :: approximate
    real(dp), intent(out) :: shapes(m)

    if (approximate) then
      shapes = hosking_gev_shape(tau3)
    else
      shapes = gev_shape(tau3)
    end if
  end subroutine gev_shapes

  !> A row of l1, l2, tau3, tau4 and G(1) (see `kappa_law`) for each pair of shapes.
  subroutine kappa_moments(m, k, h, l)
    !f2py threadsafe
    use kappa_law, only: kappa_lmoments, log_moment_rate
    integer, intent(in) :: m
    real(dp), intent(in) :: k(m), h(m)
    real(dp), intent(out) :: l(m, 5)
    integer :: j

    do j = 1, m
      l(j, :) = [kappa_lmoments(k(j), h(j)), log_moment_rate(1, k(j), h(j))]
    end do
  end subroutine kappa_moments

  subroutine kappa_match(m, tau3, tau4, shapes)
    !f2py threadsafe
    use kappa_law, only: kappa_shapes
    integer, intent(in) :: m
    real(dp), intent(in) :: tau3(m), tau4(m)
    real(dp), intent(out) :: shapes(2, m)
    integer :: j

    do j = 1, m
      shapes(:, j) = kappa_shapes([tau3(j), tau4(j)])
    end do
  end subroutine kappa_match

  !> For each sorted column, its wild values and its zeros (see `wild_values`).
  subroutine wild_and_zeros(n, m, x, sizes, minima, allowance, wild, zeros)
    !f2py threadsafe
    use wild_values, only: wild_count, zero_count
    integer, intent(in) :: n, m, sizes(m)
    real(dp), intent(in) :: x(n, m), allowance
    logical, intent(in) :: minima
    integer, intent(out) :: wild(m), zeros(m)
    integer :: j

    do j = 1, m
      wild(j) = wild_count(x(:sizes(j), j), minima, allowance)
      zeros(j) = zero_count(x(:sizes(j), j))
    end do
  end subroutine wild_and_zeros

  !> `lmoments`, `wild_and_zeros` and the extremes, into rows `first` onwards of the results.
  subroutine digest(n, m, x, minima, first, rows, counts, l)
    !f2py threadsafe
    use sample_lmoments, only: batch_lmoments
    integer, intent(in) :: n, m, first, rows
    real(dp), intent(in) :: x(n, m)
    logical, intent(in) :: minima
    !> Columns of the size, wild values and zeros; and of four L-moments, the least and the most.
    integer, intent(inout) :: counts(rows, 3)
    real(dp), intent(inout) :: l(rows, 6)
    integer :: j, last

    last = first + m - 1
    call batch_lmoments(x, counts(first:last, 1), l(first:last, :4))
    call wild_and_zeros(n, m, x, counts(first:last, 1), minima, 1.0_dp, counts(first:last, 2), &
                        counts(first:last, 3))
    do j = 1, m
      l(first + j - 1, 5:) = [x(1, j), x(max(counts(first + j - 1, 1), 1), j)]
    end do
  end subroutine digest

  subroutine kendall(n, m, x, order, sizes, s, variance)
    !f2py threadsafe
    use rank_statistics, only: statistic => kendall
    integer, intent(in) :: n, m, sizes(m)
    real(dp), intent(in) :: x(n, m)
    integer(i8), intent(in) :: order(n, m)
    integer(i8), intent(out) :: s(m)
    real(dp), intent(out) :: variance(m)
    integer :: j

    do j = 1, m
      call statistic(x(:, j), order(:sizes(j), j), s(j), variance(j))
    end do
  end subroutine kendall

  subroutine pettitt(n, m, x, order, sizes, largest, position)
    !f2py threadsafe
    use rank_statistics, only: statistic => pettitt
    integer, intent(in) :: n, m, sizes(m)
    real(dp), intent(in) :: x(n, m)
    integer(i8), intent(in) :: order(n, m)
    integer(i8), intent(out) :: largest(m)
    integer, intent(out) :: position(m)
    integer :: j

    do j = 1, m
      call statistic(x(:, j), order(:sizes(j), j), largest(j), position(j))
    end do
  end subroutine pettitt

  !> Each column of `labels` is one assignment of the pooled values to the k samples.
  subroutine successive_gaps(n, m, labels, runs, ends, k, sizes, side, gaps)
    !f2py threadsafe
    use k_samples, only: statistic => successive_gaps
    integer, intent(in) :: n, m, runs, k, labels(n, m), ends(runs), side
    real(dp), intent(in) :: sizes(k)
    real(dp), intent(out) :: gaps(k - 1, m)
    integer :: j

    do j = 1, m
      call statistic(labels(:, j), ends, sizes, side, gaps(:, j))
    end do
  end subroutine successive_gaps

  subroutine pooled_gaps(n, m, labels, runs, ends, k, sizes, side, gaps, d_squared)
    !f2py threadsafe
    use k_samples, only: statistic => pooled_gaps
    integer, intent(in) :: n, m, runs, k, labels(n, m), ends(runs), side
    real(dp), intent(in) :: sizes(k)
    real(dp), intent(out) :: gaps(k - 1, m), d_squared(m)
    integer :: j

    do j = 1, m
      call statistic(labels(:, j), ends, sizes, side, gaps(:, j), d_squared(j))
    end do
  end subroutine pooled_gaps

  subroutine chi_square(n, m, labels, classes, ends, k, sizes, total)
    !f2py threadsafe
    use k_samples, only: statistic => chi_square
    integer, intent(in) :: n, m, classes, k, labels(n, m), ends(classes)
    real(dp), intent(in) :: sizes(k)
    real(dp), intent(out) :: total(m)
    integer :: j

    do j = 1, m
      total(j) = statistic(labels(:, j), ends, sizes)
    end do
  end subroutine chi_square
end module statistics
