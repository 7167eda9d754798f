!> The laws behind HOMOGK, over arrays of m calls. Each gives both of its tails.
module der_megreditchian
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: fisz_chang_cdf, fisz_chang_limit
  public :: gnedenko_cdf, gnedenko_two_sided_cdf, smirnov_cdf, kolmogorov_cdf, ozols_cdf
  public :: ozols_limit, david_cdf, david_limit, kiefer_cdf, megreditchian_cdf
  public :: megreditchian_limit, megreditchian_critical, megreditchian_determinant

contains

  !> Two samples, one side
  subroutine gnedenko_cdf(m, c, n, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => gnedenko_cdf
    integer, intent(in) :: m, c(m), n(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(c, n, lower, upper, status)
  end subroutine gnedenko_cdf

  !> Two samples, both sides
  subroutine gnedenko_two_sided_cdf(m, c, n, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => gnedenko_cdf
    integer, intent(in) :: m, c(m), n(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(c, n, lower, upper, status, two_sided=.true.)
  end subroutine gnedenko_two_sided_cdf

  !> The limit for one side
  subroutine smirnov_cdf(m, z, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => smirnov_cdf
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(z, lower, upper, status)
  end subroutine smirnov_cdf

  !> The limit for both sides
  subroutine kolmogorov_cdf(m, z, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => kolmogorov_cdf
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(z, lower, upper, status)
  end subroutine kolmogorov_cdf

  !> Three samples
  subroutine ozols_cdf(m, c, n, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => ozols_cdf
    integer, intent(in) :: m, c(m), n(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(c, n, lower, upper, status)
  end subroutine ozols_cdf

  !> Its limit
  subroutine ozols_limit(m, z, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => ozols_limit
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(z, lower, upper, status)
  end subroutine ozols_limit

  !> Three samples, in a cycle
  subroutine david_cdf(m, c, n, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => david_cdf
    integer, intent(in) :: m, c(m), n(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(c, n, lower, upper, status)
  end subroutine david_cdf

  !> Its limit
  subroutine david_limit(m, z, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => david_limit
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(z, lower, upper, status)
  end subroutine david_limit

  !> Equation 9
  subroutine kiefer_cdf(m, a, k, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => kiefer_cdf
    integer, intent(in) :: m, k(m)
    real(dp), intent(in) :: a(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(a, k, lower, upper, status)
  end subroutine kiefer_cdf

  !> Equation 18
  subroutine megreditchian_cdf(m, c, n, k, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => megreditchian_cdf
    integer, intent(in) :: m, c(m), n(m), k(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(c, n, k, lower, upper, status)
  end subroutine megreditchian_cdf

  !> Equation 18'
  subroutine megreditchian_limit(m, t, k, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => megreditchian_limit
    integer, intent(in) :: m, k(m)
    real(dp), intent(in) :: t(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(t, k, lower, upper, status)
  end subroutine megreditchian_limit

  !> Figure 4
  subroutine megreditchian_critical(m, alpha, k, t, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => megreditchian_critical
    integer, intent(in) :: m, k(m)
    real(dp), intent(in) :: alpha(m)
    real(dp), intent(out) :: t(m)
    integer, intent(out) :: status(m)
    call routine(alpha, k, t, status)
  end subroutine megreditchian_critical

  !> Der Megreditchian's determinant for samples of n values, or its limit when n is zero.
  subroutine megreditchian_determinant(k, theta, n, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => megreditchian_determinant
    integer, intent(in) :: k, n
    real(dp), intent(in) :: theta(k)
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status

    if (n == 0) then
      call routine(theta, lower, upper, status)
    else
      call routine(theta, lower, upper, status, n)
    end if
  end subroutine megreditchian_determinant

  !> Equations 14 and 14': the pool starts with `first` values, and m samples follow.
  subroutine fisz_chang_cdf(m, z, first, sizes, two_sided, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fisz_chang_cdf
    integer, intent(in) :: m, first, sizes(m)
    real(dp), intent(in) :: z(m)
    logical, intent(in) :: two_sided
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call routine(z, [first, sizes], lower, upper, status, two_sided)
  end subroutine fisz_chang_cdf

  !> Equations 15 and 15'
  subroutine fisz_chang_limit(m, z, k, two_sided, lower, upper, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fisz_chang_limit
    integer, intent(in) :: m, k(m), two_sided(m)
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: lower(m), upper(m)
    integer, intent(out) :: status(m)
    call routine(z, k, lower, upper, status, two_sided /= 0)
  end subroutine fisz_chang_limit
end module der_megreditchian
