!> ITCO and its functions (annex A).
module bobee_boucher
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: fac, hzk, largest_term, itco

contains

  !> n!
  subroutine fac(m, n, factorial, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fac
    integer, intent(in) :: m, n(m)
    real(dp), intent(out) :: factorial(m)
    integer, intent(out) :: status(m)
    call routine(n, factorial, status)
  end subroutine fac

  !> A.2
  subroutine hzk(m, f, n, k, h, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => hzk
    integer, intent(in) :: m, n(m), k(m)
    real(dp), intent(in) :: f(m)
    real(dp), intent(out) :: h(m)
    integer, intent(out) :: status(m)
    call routine(f, n, k, h, status)
  end subroutine hzk

  !> A.2: the largest B(k, j) among the ranks first .. last.
  subroutine largest_term(m, f, n, first, last, b, k, j, status)
    !f2py threadsafe
    use pyhydro_order_statistics, only: routine => largest_term
    integer, intent(in) :: m, n(m), first(m), last(m)
    real(dp), intent(in) :: f(m)
    real(dp), intent(out) :: b(m), k(m), j(m)
    integer, intent(out) :: status(m)
    call routine(f, n, first, last, b, k, j, status)
  end subroutine largest_term

  !> Fills the first `rows` of each output, one for each rank that ITCO keeps.
  subroutine itco(n, ipe, m, levels, a, b, c, d, e, rows, k, probability, z, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: itco_table, routine => itco
    integer, intent(in) :: n, ipe, m
    real(dp), intent(in) :: levels(m), a, b, c, d, e
    integer, intent(out) :: rows, k(n), status
    real(dp), intent(out) :: probability(n), z(n), lower(n, m), upper(n, m)
    type(itco_table) :: table

    table = routine(n, ipe, levels, a, b, c, d, e)
    status = table%status
    rows = size(table%k)
    k(:rows) = table%k
    probability(:rows) = table%probability
    z(:rows) = table%z
    lower(:rows, :) = table%lower
    upper(:rows, :) = table%upper
  end subroutine itco
end module bobee_boucher
