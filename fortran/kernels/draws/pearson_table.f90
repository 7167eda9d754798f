!> Weighted sums of Pearson III quantiles, for one sample of normal scores and many skewnesses.
!> The quantile is tabulated as a polynomial in both, on unit squares. So the scores are summed
!> once, into their powers, and each further skewness costs the same whatever the sample's size.
module pearson_table
  use kernel_codes, only: order => table_order, scores => table_scores, skews => table_skews
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: take_scores, sums_at

  type, public :: tabulated_sample
    !> Whether every score is in the table, and the first and last squares that hold one.
    logical :: usable = .false.
    integer :: first, last
    real(dp) :: powers(order, 3, 2*scores)
    !> The three sums as polynomials, on one interval of skewness.
    integer :: interval
    real(dp) :: sums(order, 3)
  end type tabulated_sample

contains

  !> The scores y are sorted, and w has a column of weights for each sum.
  pure subroutine take_scores(s, y, w)
    type(tabulated_sample), intent(inout) :: s
    real(dp), intent(in), contiguous :: y(:), w(:, :)
    real(dp) :: t(order)
    integer :: i, j, square

    s%usable = all(abs(y) < scores)
    if (.not. s%usable) return
    s%first = square_of(minval(y), scores)
    s%last = square_of(maxval(y), scores)
    s%powers(:, :, s%first:s%last) = 0
    s%interval = 0
    t(1) = 1
    do i = 1, size(y)
      square = square_of(y(i), scores)
      t(2) = 2*(y(i) + scores - square) + 1
      t(3:4) = t(:2)*t(2)**2
      t(5:8) = t(:4)*t(3)**2
      t(9:) = t(:order - 8)*t(5)**2
      !$omp simd
      do j = 1, order
        s%powers(j, 1, square) = s%powers(j, 1, square) + w(i, 1)*t(j)
        s%powers(j, 2, square) = s%powers(j, 2, square) + w(i, 2)*t(j)
        s%powers(j, 3, square) = s%powers(j, 3, square) + w(i, 3)*t(j)
      end do
    end do
  end subroutine take_scores

  elemental integer function square_of(x, reach)
    real(dp), intent(in) :: x
    integer, intent(in) :: reach
    square_of = min(int(x + reach) + 1, 2*reach)
  end function square_of

  !> `table` is indexed by the power of the score, that of the skewness, and their two squares.
  pure subroutine sums_at(s, table, skew, l)
    type(tabulated_sample), intent(inout) :: s
    real(dp), intent(in) :: table(order, order, 2*scores, 2*skews), skew
    real(dp), intent(out) :: l(3)
    real(dp) :: t, a, b, c
    integer :: square, i, j

    if (s%interval /= square_of(skew, skews)) then
      s%interval = square_of(skew, skews)
      do j = 1, order
        a = 0
        b = 0
        c = 0
        do square = s%first, s%last
          !$omp simd reduction(+:a, b, c)
          do i = 1, order
            a = a + table(i, j, square, s%interval)*s%powers(i, 1, square)
            b = b + table(i, j, square, s%interval)*s%powers(i, 2, square)
            c = c + table(i, j, square, s%interval)*s%powers(i, 3, square)
          end do
        end do
        s%sums(j, :) = [a, b, c]
      end do
    end if
    t = 2*(skew + skews - s%interval) + 1
    l = s%sums(order, :)
    do i = order - 1, 1, -1
      l = l*t + s%sums(i, :)
    end do
  end subroutine sums_at
end module pearson_table
