!> ITCO and its functions (annex A). The 28-digit kind stays behind these bindings.
module bobee_boucher
  use kinds, only: dp
  implicit none(type, external)
  private
  public :: fac, hzk, largest_term, itco

contains

  !> n!
  subroutine fac(m, n, factorial, status)
    !f2py threadsafe
    use order_statistics, only: routine => checked_fac
    integer, intent(in) :: m, n(m)
    real(dp), intent(out) :: factorial(m)
    integer, intent(out) :: status(m)
    call routine(n, factorial, status)
  end subroutine fac

  !> A.2
  subroutine hzk(m, f, n, k, h, status)
    !f2py threadsafe
    use kinds, only: xp
    use order_statistics, only: routine => hzk
    integer, intent(in) :: m, n(m), k(m)
    real(dp), intent(in) :: f(m)
    real(dp), intent(out) :: h(m)
    integer, intent(out) :: status(m)
    real(xp), allocatable :: long(:)

    allocate (long(m))
    call routine(real(f, xp), n, k, long, status)
    h = real(long, dp)
  end subroutine hzk

  !> A.2: the largest B(k, j) among the ranks first .. last.
  subroutine largest_term(m, f, n, first, last, b, k, j, status)
    !f2py threadsafe
    use order_statistics, only: routine => largest_term
    integer, intent(in) :: m, n(m), first(m), last(m)
    real(dp), intent(in) :: f(m)
    real(dp), intent(out) :: b(m), k(m), j(m)
    integer, intent(out) :: status(m)
    call routine(f, n, first, last, b, k, j, status)
  end subroutine largest_term

  !> Fills the rows of the ranks that ITCO keeps, and marks them.
  subroutine itco(n, ipe, m, beta, a, b, c, d, e, kept, probability, z, limits, status)
    !f2py threadsafe
    use itco_program, only: choose_ranks, plotting_position, wakeby_z, confi
    integer, intent(in) :: n, ipe, m
    real(dp), intent(in) :: beta(m), a, b, c, d, e
    logical, intent(out) :: kept(n)
    real(dp), intent(out) :: probability(n), z(n), limits(m, n)
    integer, intent(out) :: status(m, n)
    integer :: i, k

    call choose_ranks(n, kept)
    status = 0
    do k = 1, n
      if (.not. kept(k)) cycle
      probability(k) = plotting_position(k, n, ipe)
      z(k) = wakeby_z(probability(k), [a, b, c, d, e])
      call confi(beta, n, k, limits(:, k), status(:, k))
      do i = 1, m
        limits(i, k) = wakeby_z(limits(i, k), [a, b, c, d, e])
      end do
    end do
  end subroutine itco
end module bobee_boucher
