!> Small dense matrices. A failure gives NaN, which the caller tests for.
module linear_algebra
  use pyhydro_kinds, only: dp, not_a_number
  implicit none(type, external)
  private
  public :: cholesky, solve_factored, inverse

contains

  !> The lower factor of a positive definite matrix.
  pure function cholesky(a) result(l)
    real(dp), intent(in) :: a(:, :)
    real(dp) :: l(size(a, 1), size(a, 1))
    integer :: i, j

    l = 0
    do j = 1, size(a, 1)
      do i = j, size(a, 1)
        l(i, j) = a(i, j) - dot_product(l(i, :j - 1), l(j, :j - 1))
      end do
      if (.not. l(j, j) > 0) then
        l = not_a_number
        return
      end if
      l(j:, j) = l(j:, j)/sqrt(l(j, j))
    end do
  end function cholesky

  !> Solves a system from the Cholesky factor of its matrix.
  pure function solve_factored(l, b) result(x)
    real(dp), intent(in) :: l(:, :), b(:)
    real(dp) :: x(size(b))
    integer :: i

    do i = 1, size(b)
      x(i) = (b(i) - dot_product(l(i, :i - 1), x(:i - 1)))/l(i, i)
    end do
    do i = size(b), 1, -1
      x(i) = (x(i) - dot_product(l(i + 1:, i), x(i + 1:)))/l(i, i)
    end do
  end function solve_factored

  !> Gauss and Jordan's elimination on columns, with pivoting.
  pure function inverse(a) result(b)
    real(dp), intent(in) :: a(:, :)
    real(dp) :: b(size(a, 1), size(a, 1)), work(2*size(a, 1), size(a, 1)), column(2*size(a, 1))
    integer :: i, j, n, pivot

    n = size(a, 1)
    b = not_a_number
    if (.not. all(abs(a) <= huge(a))) return
    work = 0
    work(:n, :) = a
    do j = 1, n
      work(n + j, j) = 1
    end do
    do j = 1, n
      pivot = j - 1 + max(1, maxloc(abs(work(j, j:)), 1))
      if (work(j, pivot) == 0) return
      column = work(:, pivot)/work(j, pivot)
      work(:, pivot) = work(:, j)
      do i = 1, n
        work(:, i) = work(:, i) - work(j, i)*column
      end do
      work(:, j) = column
    end do
    b = work(n + 1:, :)
  end function inverse
end module linear_algebra
