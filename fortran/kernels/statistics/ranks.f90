!> Rank statistics of a series, in n log n steps with 64-bit counts: Renard (2016), III.3.
module rank_statistics
  use pyhydro_kinds, only: dp, i8
  implicit none(type, external)
  private
  public :: kendall, pettitt

contains

  !> `order` lists the positions of x, from 0, by rising value. This is the end of a run of ties.
  pure integer function run_end(x, order, first) result(last)
    real(dp), intent(in) :: x(0:)
    integer(i8), intent(in) :: order(:)
    integer, intent(in) :: first

    do last = first, size(order) - 1
      if (x(order(last + 1)) /= x(order(first))) exit
    end do
  end function run_end

  !> Mann-Kendall's S and its variance. A Fenwick tree counts the smaller values that came earlier.
  pure subroutine kendall(x, order, s, variance)
    real(dp), intent(in) :: x(:)
    integer(i8), intent(in) :: order(:)
    integer(i8), intent(out) :: s
    real(dp), intent(out) :: variance
    integer, allocatable :: tree(:)
    integer :: first, last, i, node, level

    allocate (tree(size(x)), source=0)
    s = 0
    variance = pair_variance(size(order))
    last = 0
    do first = 1, size(order)
      if (first <= last) cycle
      last = run_end(x, order, first)
      variance = variance - pair_variance(last - first + 1)
      do i = first, last
        s = s - (first - 1)
        node = int(order(i))
        do level = 1, bit_size(node)
          if (node == 0) exit
          s = s + 2_i8*tree(node)
          node = iand(node, node - 1)
        end do
      end do
      do i = first, last
        node = int(order(i)) + 1
        do level = 1, bit_size(node)
          if (node > size(x)) exit
          tree(node) = tree(node) + 1
          node = node + iand(node, -node)
        end do
      end do
    end do
  end subroutine kendall

  pure real(dp) function pair_variance(n)
    integer, intent(in) :: n
    pair_variance = n*(n - 1.0_dp)*(2.0_dp*n + 5)/18
  end function pair_variance

  !> The largest |U(k)| and the first position that reaches it. U sums the centred ranks.
  pure subroutine pettitt(x, order, statistic, position)
    real(dp), intent(in) :: x(:)
    integer(i8), intent(in) :: order(:)
    integer(i8), intent(out) :: statistic
    integer, intent(out) :: position
    integer, allocatable :: score(:)
    integer(i8) :: u
    integer :: first, last, i

    allocate (score(size(x)), source=0)
    last = 0
    do first = 1, size(order)
      if (first > last) then
        last = run_end(x, order, first)
        score(order(first:last) + 1) = (first - 1) - (size(order) - last)
      end if
    end do
    statistic = 0
    position = 0
    u = 0
    do i = 1, size(x)
      u = u + score(i)
      if (abs(u) <= statistic) cycle
      statistic = abs(u)
      position = i
    end do
  end subroutine pettitt
end module rank_statistics
