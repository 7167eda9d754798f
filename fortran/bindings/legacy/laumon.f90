!> Laumon, Martin and Balland's Q, over arrays of m calls.
module laumon
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: q, q_terms

contains

  !> Sections I to III
  subroutine q(m, f, nu1, nu2, digits, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => q
    integer, intent(in) :: m, nu1(m), nu2(m), digits(m)
    real(dp), intent(in) :: f(m)
    real(dp), intent(out) :: upper(m)
    integer, intent(out) :: status(m)
    call routine(f, nu1, nu2, digits, upper, status)
  end subroutine q

  !> The number of terms N
  subroutine q_terms(m, f, nu1, nu2, digits, terms, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => q_terms
    use pyhydro_kinds, only: i8
    integer, intent(in) :: m, nu1(m), nu2(m), digits(m)
    real(dp), intent(in) :: f(m)
    real(dp), intent(out) :: terms(m)
    integer, intent(out) :: status(m)
    integer(i8), allocatable :: counts(:)

    allocate (counts(m))
    call routine(f, nu1, nu2, digits, counts, status)
    terms = real(counts, dp)
  end subroutine q_terms
end module laumon
