!> Sorted uniform samples from their spacings, which are exponential variates over their sum.
!> A run of spacings has a gamma variate for its total, whatever their shares of it. So a few
!> quasi-random totals set the outline of a sample, and random shares fill it in.
module spacings
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: sorted_uniforms

contains

  !> Run j has the exponential variates first(j) to last(j), and the normal score scores(j) for its
  !> total. Column j of `log_totals` tabulates that total at even scores from -reach to reach.
  pure subroutine sorted_uniforms(first, last, reach, log_totals, scores, exponentials, u)
    integer, intent(in) :: first(:), last(:)
    real(dp), intent(in) :: reach, log_totals(:, :), scores(:)
    real(dp), intent(in), contiguous :: exponentials(:)
    real(dp), intent(out), contiguous :: u(:)
    real(dp) :: factors(size(first)), position, total, whole, running
    integer :: j, i, row, steps

    steps = size(log_totals, 1) - 1
    whole = 0
    do j = 1, size(first)
      position = steps*(max(-reach, min(reach, scores(j))) + reach)/(2*reach)
      row = min(int(position), steps - 1) + 1
      position = position - (row - 1)
      total = exp((1 - position)*log_totals(row, j) + position*log_totals(row + 1, j))
      factors(j) = total/sum(exponentials(first(j):last(j)))
      whole = whole + total
    end do
    factors = factors/whole
    do j = 1, size(first)
      do i = first(j), min(last(j), size(u))
        u(i) = exponentials(i)*factors(j)
      end do
    end do
    running = 0
    do i = 1, size(u)
      running = running + u(i)
      u(i) = running
    end do
  end subroutine sorted_uniforms
end module spacings
