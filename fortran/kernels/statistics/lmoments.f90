!> Unbiased sample L-moments, as weighted sums of the sorted values.
module sample_lmoments
  use pyhydro_kinds, only: dp, not_a_number
  implicit none(type, external)
  private
  public :: lmoment_weights, weighted_sums, present_count, batch_lmoments

contains

  !> Column r gives L-moment r. They are the discrete Legendre polynomials, by their recurrence.
  pure function lmoment_weights(n, orders) result(w)
    integer, intent(in) :: n, orders
    real(dp), allocatable :: w(:, :)
    real(dp) :: s
    integer :: i, r

    allocate (w(n, orders), source=not_a_number)
    w(:, 1) = 1.0_dp/max(n, 1)
    do r = 1, min(orders, n) - 1
      s = r
      do i = 1, n
        w(i, r + 1) = ((2*s - 1)*(2.0_dp*i - n - 1)*w(i, r) &
                       - (s - 1)*(n + s - 1)*w(i, max(r - 1, 1)))/(s*(n - s))
      end do
    end do
  end function lmoment_weights

  !> Counting from a middle value keeps a large offset out of the sums.
  pure subroutine weighted_sums(x, w, l)
    real(dp), intent(in), contiguous :: x(:), w(:, :)
    real(dp), intent(out) :: l(:)
    real(dp) :: centre, total
    integer :: i, r

    l = not_a_number
    if (size(x) == 0) return
    centre = x((size(x) + 1)/2)
    do r = 1, size(l)
      total = 0
      !$omp simd reduction(+:total)
      do i = 1, size(x)
        total = total + w(i, r)*(x(i) - centre)
      end do
      l(r) = total
    end do
    l(1) = l(1) + centre
  end subroutine weighted_sums

  !> l1, l2, tau3, ... of each sorted column. The weights of each short size are computed once.
  pure subroutine batch_lmoments(x, sizes, l)
    real(dp), intent(in), contiguous :: x(:, :)
    integer, intent(out) :: sizes(:)
    real(dp), intent(out) :: l(:, :)
    type :: table
      real(dp), allocatable :: w(:, :)
    end type table
    integer, parameter :: long = 256
    type(table) :: tables(0:long)
    real(dp) :: sums(size(l, 2))
    integer :: j, slot

    do j = 1, size(x, 2)
      sizes(j) = present_count(x(:, j))
      slot = min(sizes(j), long)
      if (.not. allocated(tables(slot)%w)) then
        tables(slot)%w = lmoment_weights(sizes(j), size(sums))
      else if (size(tables(slot)%w, 1) /= sizes(j)) then
        tables(slot)%w = lmoment_weights(sizes(j), size(sums))
      end if
      call weighted_sums(x(:sizes(j), j), tables(slot)%w, sums)
      if (size(sums) > 2) sums(3:) = sums(3:)/sums(2)
      l(j, :) = sums
    end do
  end subroutine batch_lmoments

  !> How many of the sorted values come before the NaNs, which sort last.
  pure integer function present_count(x) result(n)
    real(dp), intent(in) :: x(:)

    do n = size(x), 1, -1
      if (x(n) <= 0 .or. x(n) > 0) exit
    end do
  end function present_count
end module sample_lmoments
