!> The legacy routines, over arrays. `a` has a row for each call and a column for each argument.
!> Whole numbers arrive as reals that Python has checked.
module legacy
  use kinds, only: dp
  implicit none(type, external)
  private
  public :: evaluate, fit_sample, fit_daily, itco, determinant_law

contains

  !> `y` is the result; a law with two tails puts the upper one in `upper`.
  subroutine evaluate(routine, m, a, y, upper, status)
    !f2py threadsafe
    use legacy_dispatch, only: evaluate_named
    character(len=*), intent(in) :: routine
    integer, intent(in) :: m
    real(dp), intent(in) :: a(m, 5)
    real(dp), intent(out) :: y(m), upper(m)
    integer, intent(out) :: status(m)
    call evaluate_named(routine, a, y, upper, status)
  end subroutine evaluate

  subroutine fit_sample(routine, n, x, a, values, notes, status)
    !f2py threadsafe
    use legacy_dispatch, only: fit_named
    character(len=*), intent(in) :: routine
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), a(3)
    real(dp), intent(out) :: values(6)
    integer, intent(out) :: notes(4), status
    call fit_named(routine, x, a, values, notes, status)
  end subroutine fit_sample

  subroutine fit_daily(routine, years, rain, flags, xo, xh, values, notes, status)
    !f2py threadsafe
    use legacy_dispatch, only: fit_daily_named
    character(len=*), intent(in) :: routine
    integer, intent(in) :: years
    real(dp), intent(in) :: rain(366, years), xo, xh
    integer, intent(in) :: flags(years)
    real(dp), intent(out) :: values(6)
    integer, intent(out) :: notes(4), status
    call fit_daily_named(routine, rain, flags, xo, xh, values, notes, status)
  end subroutine fit_daily

  !> Fills the rows of the ranks that ITCO keeps, and marks them.
  subroutine itco(n, ipe, m, beta, law, kept, probability, z, limits, status)
    !f2py threadsafe
    use itco_program, only: choose_ranks, plotting_position, wakeby_z, confi
    integer, intent(in) :: n, ipe, m
    real(dp), intent(in) :: beta(m), law(5)
    logical, intent(out) :: kept(n)
    real(dp), intent(out) :: probability(n), z(n), limits(m, n)
    integer, intent(out) :: status(m, n)
    integer :: i, k

    call choose_ranks(n, kept)
    status = 0
    do k = 1, n
      if (.not. kept(k)) cycle
      probability(k) = plotting_position(k, n, ipe)
      z(k) = wakeby_z(probability(k), law)
      call confi(beta, n, k, limits(:, k), status(:, k))
      do i = 1, m
        limits(i, k) = wakeby_z(limits(i, k), law)
      end do
    end do
  end subroutine itco

  !> Der Megreditchian's determinant for samples of n values, or its limit when n is zero.
  subroutine determinant_law(k, theta, n, lower, upper, status)
    !f2py threadsafe
    use megreditchian, only: exact_law, limit_determinant
    integer, intent(in) :: k, n
    real(dp), intent(in) :: theta(k)
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status

    if (n == 0) then
      call limit_determinant(theta, lower, upper, status)
    else
      call exact_law(theta, n, lower, upper, status)
    end if
  end subroutine determinant_law
end module legacy
