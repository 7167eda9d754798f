!> Calls a legacy routine by its name. It keeps derived types and the 28-digit kind, which f2py
!> cannot carry, out of the bindings.
module legacy_dispatch
  use few_samples, only: exact_tails, limit_tails, one_sided, two_sided, ozols, david
  use fisher_snedecor, only: q, q_terms
  use kiefer, only: kiefer_law
  use kinds, only: dp, xp, i8
  use megreditchian, only: equal_steps_law, limit_law, critical_value
  use order_statistics, only: fac, hzk, largest_term
  use orstom_arguments, only: fitted
  use orstom_beta, only: fbeta, vbeta, pbetam
  use orstom_daily_rainfall, only: pgamaj, pexgej
  use orstom_galton, only: flogn, vlogn, plogn, plognp, flognt, vlognt, plognt
  use orstom_gamma, only: fgama, vgama, fgamat, vgamat
  use orstom_gamma_fit, only: pgama, pgamap, pgamat
  use orstom_gamma_function, only: vgamma, psi, vpsi, psipr
  use orstom_genexp, only: fexge, vexge, fexget, vexget
  use orstom_genexp_fit, only: pexge, pexgef, pexgep, pexget
  use orstom_gumbel, only: fgumb, vgumb, pgumb
  use orstom_normal, only: fnorm, vnorm, pnorm
  use orstom_sampling_laws, only: fstud, vstud, fchid, vchid
  use status_codes, only: ok, bad_value, out_of_range
  implicit none(type, external)
  private
  public :: evaluate_named, fit_named, fit_daily_named

contains

  pure subroutine evaluate_named(routine, a, y, upper, status)
    character(len=*), intent(in) :: routine
    real(dp), intent(in) :: a(:, :)
    real(dp), intent(out) :: y(:), upper(:)
    integer, intent(out) :: status(:)
    real(xp), allocatable :: long(:)
    integer(i8), allocatable :: counts(:)

    upper = 0
    associate (a1 => a(:, 1), a2 => a(:, 2), a3 => a(:, 3), a4 => a(:, 4), a5 => a(:, 5))
      select case (routine)
      case ("fac")
        status = merge(ok, out_of_range, a1 >= 0 .and. a1 <= 170)
        y = real(fac(nint(min(a1, 170.0_dp))), dp)
      case ("hzk")
        allocate (long(size(y)))
        call hzk(real(a1, xp), nint(a2), nint(a3), long, status)
        y = real(long, dp)
      case ("largest_term")
        status = merge(ok, out_of_range, a2 <= 170)
        y = real(largest_term(real(a1, xp), nint(min(a2, 170.0_dp)), nint(a3), nint(a4)), dp)
      case ("q")
        call q(a1, nint(a2), nint(a3), nint(a4), y, status)
      case ("q_terms")
        allocate (counts(size(y)))
        call q_terms(a1, nint(a2), nint(a3), nint(a4), counts, status)
        y = real(counts, dp)
      case ("fnorm")
        call fnorm(a1, a2, a3, y, status)
      case ("vnorm")
        call vnorm(a1, a2, a3, y, status)
      case ("fgumb")
        call fgumb(a1, a2, a3, y, status)
      case ("vgumb")
        call vgumb(a1, a2, a3, y, status)
      case ("flogn")
        call flogn(a1, a2, a3, a4, y, status)
      case ("vlogn")
        call vlogn(a1, a2, a3, a4, y, status)
      case ("flognt")
        call flognt(a1, a2, a3, a4, a5, y, status)
      case ("vlognt")
        call vlognt(a1, a2, a3, a4, a5, y, status)
      case ("fgama")
        call fgama(a1, a2, a3, a4, y, status)
      case ("vgama")
        call vgama(a1, a2, a3, a4, y, status)
      case ("fgamat")
        call fgamat(a1, a2, a3, a4, a5, y, status)
      case ("vgamat")
        call vgamat(a1, a2, a3, a4, a5, y, status)
      case ("fexge")
        call fexge(a1, a2, a3, a4, y, status)
      case ("vexge")
        call vexge(a1, a2, a3, a4, y, status)
      case ("fexget")
        call fexget(a1, a2, a3, a4, a5, y, status)
      case ("vexget")
        call vexget(a1, a2, a3, a4, a5, y, status)
      case ("fbeta")
        call fbeta(a1, a2, a3, a4, a5, y, status)
      case ("vbeta")
        call vbeta(a1, a2, a3, a4, a5, y, status)
      case ("fstud")
        call fstud(a1, nint(a2), y, status)
      case ("vstud")
        call vstud(a1, nint(a2), y, status)
      case ("fchid")
        call fchid(a1, nint(a2), y, status)
      case ("vchid")
        call vchid(a1, nint(a2), y, status)
      case ("vgamma")
        call vgamma(a1, a2, y, status)
      case ("psi")
        call psi(a1, y, status)
      case ("vpsi")
        call vpsi(a1, y, status)
      case ("psipr")
        call psipr(a1, y, status)
      case ("megreditchian_cdf")
        call equal_steps_law(nint(a1), nint(a2), nint(a3), y, upper, status)
      case ("megreditchian_limit")
        call limit_law(a1, nint(a2), y, upper, status)
      case ("megreditchian_critical")
        call critical_value(a1, nint(a2), y, status)
      case ("kiefer_cdf")
        call kiefer_law(a1, nint(a2), y, upper, status)
      case ("gnedenko_cdf")
        call exact_tails(merge(two_sided, one_sided, a3 > 0), nint(a1), nint(a2), y, upper, status)
      case ("ozols_cdf")
        call exact_tails(ozols, nint(a1), nint(a2), y, upper, status)
      case ("david_cdf")
        call exact_tails(david, nint(a1), nint(a2), y, upper, status)
      case ("smirnov_cdf")
        call limit_tails(one_sided, a1, y, upper, status)
      case ("kolmogorov_cdf")
        call limit_tails(two_sided, a1, y, upper, status)
      case ("ozols_limit")
        call limit_tails(ozols, a1, y, upper, status)
      case ("david_limit")
        call limit_tails(david, a1, y, upper, status)
      case default
        y = 0
        status = bad_value
      end select
    end associate
  end subroutine evaluate_named

  pure subroutine fit_named(routine, x, a, values, notes, status)
    character(len=*), intent(in) :: routine
    real(dp), intent(in) :: x(:), a(3)
    real(dp), intent(out) :: values(6)
    integer, intent(out) :: notes(4), status
    type(fitted) :: fit

    select case (routine)
    case ("pnorm")
      fit = pnorm(x)
    case ("pgumb")
      fit = pgumb(x)
    case ("plogn")
      fit = plogn(x, a(1))
    case ("plognp")
      fit = plognp(x, a(1))
    case ("plognt")
      fit = plognt(x, a(1), a(2))
    case ("pgama")
      fit = pgama(x, a(1))
    case ("pgamap")
      fit = pgamap(x, a(1))
    case ("pgamat")
      fit = pgamat(x, a(1), a(2))
    case ("pexge")
      fit = pexge(x, a(1), a(2), a(3))
    case ("pexgef")
      fit = pexgef(x, a(1), a(2), a(3))
    case ("pexgep")
      fit = pexgep(x, a(1), a(2), a(3))
    case ("pexget")
      fit = pexget(x, a(1), a(2))
    case ("pbetam")
      fit = pbetam(x)
    case default
      fit%status = bad_value
    end select
    call flatten(fit, values, notes, status)
  end subroutine fit_named

  pure subroutine fit_daily_named(routine, rain, flags, xo, xh, values, notes, status)
    character(len=*), intent(in) :: routine
    real(dp), intent(in) :: rain(:, :), xo, xh
    integer, intent(in) :: flags(:)
    real(dp), intent(out) :: values(6)
    integer, intent(out) :: notes(4), status

    if (routine == "pgamaj") then
      call flatten(pgamaj(rain, flags, xo, xh), values, notes, status)
    else
      call flatten(pexgej(rain, flags, xo, xh), values, notes, status)
    end if
  end subroutine fit_daily_named

  pure subroutine flatten(fit, values, notes, status)
    type(fitted), intent(in) :: fit
    real(dp), intent(out) :: values(6)
    integer, intent(out) :: notes(4), status

    values = [fit%shape, fit%second_shape, fit%s, fit%xo, fit%xm, fit%fo]
    notes = [merge(1, 0, [fit%at_limit, fit%at_observation, fit%mass_raised]), fit%fallback]
    status = fit%status
  end subroutine flatten
end module legacy_dispatch
