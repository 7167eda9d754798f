!> Calls every routine of the library by its arguments' names, which are public, and prints what
!> each gives, to be compared between builds.
program every_routine
  use, intrinsic :: iso_fortran_env, only: int64, dp => real64
  use pyhydro_legacy, only: &
    fnorm, vnorm, fgumb, vgumb, flogn, vlogn, flognt, vlognt, fgama, vgama, fgamat, vgamat, &
    fexge, vexge, fexget, vexget, fbeta, vbeta, fstud, vstud, fchid, vchid, vgamma, psi, vpsi, &
    psipr, fac, hzk, confi, q, megreditchian_critical, q_terms, gnedenko_cdf, smirnov_cdf, &
    kolmogorov_cdf, ozols_cdf, ozols_limit, david_cdf, david_limit, kiefer_cdf, &
    fisz_chang_limit, megreditchian_cdf, megreditchian_limit, fisz_chang_cdf, &
    megreditchian_determinant, itco, itco_table, orstom_fit, pnorm, pgumb, plogn, plognp, &
    plognt, pgama, pgamap, pgamat, pgamaj, pexge, pexgef, pexgep, pexget, pexgej, pbetam
  implicit none
  integer, parameter :: n = 40
  real(dp), parameter :: shape = 0.8_dp, s = 3, xo = 1, fo = 0.01_dp
  real(dp) :: p(n), x(n), y(n), upper(n), rain(732)
  integer(int64) :: terms(n)
  integer :: counts(n), status(n), i
  type(itco_table) :: table

  counts = [(i, i=1, n)]
  p = (counts - 0.5_dp)/n
  x = 10 - 3*log(-log(p))
  rain = [(max(0.0_dp, -10*log(2*(i - 0.5_dp)/size(rain)))**1.1_dp, i=1, size(rain))]

  call fnorm(x=x, s=s, xo=xo, p=y, status=status)
  call show("fnorm", y)
  call vnorm(p=p, s=s, xo=xo, x=y, status=status)
  call show("vnorm", y)
  call fgumb(x=x, s=s, xo=xo, p=y, status=status)
  call show("fgumb", y)
  call vgumb(p=p, s=s, xo=xo, x=y, status=status)
  call show("vgumb", y)
  call flogn(x=x, si=shape, s=s, xo=xo, p=y, status=status)
  call show("flogn", y)
  call vlogn(p=p, si=shape, s=s, xo=xo, x=y, status=status)
  call show("vlogn", y)
  call flognt(x=x, si=shape, s=s, xo=xo, fo=fo, p=y, status=status)
  call show("flognt", y)
  call vlognt(p=p, si=shape, s=s, xo=xo, fo=fo, x=y, status=status)
  call show("vlognt", y)
  call fgama(x=x, gc=shape, s=s, xo=xo, p=y, status=status, as_listed=.true.)
  call show("fgama", y)
  call vgama(p=p, gc=shape, s=s, xo=xo, x=y, status=status)
  call show("vgama", y)
  call fgamat(x=x, gc=shape, s=s, xo=xo, fo=fo, p=y, status=status)
  call show("fgamat", y)
  call vgamat(p=p, gc=shape, s=s, xo=xo, fo=fo, x=y, status=status, as_listed=.true.)
  call show("vgamat", y)
  call fexge(x=x, de=shape, s=s, xo=xo, p=y, status=status)
  call show("fexge", y)
  call vexge(p=p, de=shape, s=s, xo=xo, x=y, status=status)
  call show("vexge", y)
  call fexget(x=x, de=shape, s=s, xo=xo, fo=fo, p=y, status=status)
  call show("fexget", y)
  call vexget(p=p, de=shape, s=s, xo=xo, fo=fo, x=y, status=status)
  call show("vexget", y)
  call fbeta(x=x, p=shape, q=s, s=20*s, xo=xo, fx=y, status=status)
  call show("fbeta", y)
  call vbeta(fx=p, p=shape, q=s, s=s, xo=xo, x=y, status=status)
  call show("vbeta", y)
  call fstud(t=4*p, nu=counts, p=y, status=status)
  call show("fstud", y)
  call vstud(p=p, nu=counts, t=y, status=status)
  call show("vstud", y)
  call fchid(chi2=x, nu=counts, p=y, status=status)
  call show("fchid", y)
  call vchid(p=p, nu=counts, chi2=y, status=status)
  call show("vchid", y)
  call vgamma(g=x, side=1.0_dp, z=y, status=status)
  call show("vgamma", y)
  call psi(z=x, y=y, status=status)
  call show("psi", y)
  call vpsi(y=p, z=y, status=status)
  call show("vpsi", y)
  call psipr(z=x, y=y, status=status)
  call show("psipr", y)
  call fac(n=counts, factorial=y, status=status)
  call show("fac", y)
  call hzk(f=p, n=40, k=counts, h=y, status=status)
  call show("hzk", y)
  call confi(beta=p, n=40, k=counts, f=y, status=status)
  call show("confi", y)
  call q(f=x, nu1=counts, nu2=25, digits=15, tail=y, status=status)
  call show("q", y)
  call megreditchian_critical(alpha=p, k=counts + 1, t=y, status=status)
  call show("megreditchian_critical", y)
  call q_terms(f=x, nu1=2*counts - 1, nu2=25, digits=0, n=terms, status=status)
  call show("q_terms", real(terms, dp))

  call gnedenko_cdf(c=counts, n=50, lower=y, upper=upper, status=status, two_sided=.true.)
  call show("gnedenko_cdf", [y, upper])
  call smirnov_cdf(z=4*p, lower=y, upper=upper, status=status)
  call show("smirnov_cdf", [y, upper])
  call kolmogorov_cdf(z=4*p, lower=y, upper=upper, status=status)
  call show("kolmogorov_cdf", [y, upper])
  call ozols_cdf(c=counts, n=50, lower=y, upper=upper, status=status)
  call show("ozols_cdf", [y, upper])
  call ozols_limit(z=4*p, lower=y, upper=upper, status=status)
  call show("ozols_limit", [y, upper])
  call david_cdf(c=counts, n=50, lower=y, upper=upper, status=status)
  call show("david_cdf", [y, upper])
  call david_limit(z=4*p, lower=y, upper=upper, status=status)
  call show("david_limit", [y, upper])
  call kiefer_cdf(a=x, k=20, lower=y, upper=upper, status=status)
  call show("kiefer_cdf", [y, upper])
  call fisz_chang_limit(z=4*p, k=20, lower=y, upper=upper, status=status, two_sided=.true.)
  call show("fisz_chang_limit", [y, upper])
  call megreditchian_cdf(c=3*counts, n=365, k=20, lower=y, upper=upper, status=status)
  call show("megreditchian_cdf", [y, upper])
  call megreditchian_limit(t=4*p, k=20, lower=y, upper=upper, status=status)
  call show("megreditchian_limit", [y, upper])
  status = 0
  call fisz_chang_cdf(z=p(9:10), sizes=[20, 30, 25], lower=y(1), upper=upper(1), status=status(1))
  call show("fisz_chang_cdf", [y(1), upper(1)])
  call megreditchian_determinant(theta=[0.0_dp, 9.0_dp, 20.0_dp], lower=y(1), upper=upper(1), &
                                 status=status(1), n=50)
  call show("megreditchian_determinant", [y(1), upper(1)])

  table = itco(n=40, ipe=0, levels=[90.0_dp], a=0.5_dp, b=2.0_dp, c=1.5_dp, d=0.2_dp, e=-1.0_dp)
  status = table%status
  call show("itco", [real(table%k, dp), table%probability, table%z, table%lower, table%upper])

  call show_fit("pnorm", pnorm(x=x))
  call show_fit("pgumb", pgumb(x=x, as_listed=.true.))
  call show_fit("plogn", plogn(x=x, xs=0.0_dp, as_listed=.true.))
  call show_fit("plognp", plognp(x=x, xo=xo))
  call show_fit("plognt", plognt(x=rain, xo=0.0_dp, xh=1.0_dp, as_listed=.false.))
  call show_fit("pgama", pgama(x=x, xs=0.0_dp, as_listed=.true.))
  call show_fit("pgamap", pgamap(x=x, xo=xo))
  call show_fit("pgamat", pgamat(x=rain, xo=0.0_dp, xh=1.0_dp))
  call show_fit("pgamaj", pgamaj(rain=reshape(rain, [366, 2]), flags=[1, 0], xo=0.0_dp, xh=1.0_dp))
  call show_fit("pexge", pexge(x=x, xs=0.0_dp, ss=1.0_dp, ds=1.0_dp, as_listed=.false.))
  call show_fit("pexgef", pexgef(x=x, xs=0.0_dp, ss=1.0_dp, de=0.5_dp, as_listed=.true.))
  call show_fit("pexgep", pexgep(x=x, xo=xo, ss=1.0_dp, ds=1.0_dp))
  call show_fit("pexget", pexget(x=rain, xo=0.0_dp, xh=1.0_dp))
  call show_fit("pexgej", pexgej(rain=reshape(rain, [366, 2]), flags=[1, 0], xo=0.0_dp, xh=1.0_dp))
  call show_fit("pbetam", pbetam(x=x))

contains

  subroutine show(routine, values)
    character(*), intent(in) :: routine
    real(dp), intent(in) :: values(:)
    integer :: place

    if (any(status /= 0)) then
      print "(2a)", routine, " failed"
      error stop 1
    end if
    print "(a, es26.16e3)", (routine, values(place), place=1, size(values))
  end subroutine show

  subroutine show_fit(routine, fit)
    character(*), intent(in) :: routine
    type(orstom_fit), intent(in) :: fit
    logical :: switches(4)

    status = fit%status
    switches = [fit%at_limit, fit%at_observation, fit%far, fit%mass_raised]
    call show(routine, [fit%shape, fit%second_shape, fit%s, fit%xo, fit%xm, fit%fo, &
                        real(fit%fallback, dp), merge(1.0_dp, 0.0_dp, switches)])
  end subroutine show_fit
end program every_routine
