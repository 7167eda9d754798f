!> The fits of the ORSTOM library, each under its section's number. orstom/arguments.f90 explains
!> the symbols, and base/status.f90 the bits of `remarks`.
module brunet_moret_fits
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: pnorm, pgumb, plogn, plognp, plognt, pgama, pgamap, pgamat, pgamaj, pexge, pexgef
  public :: pexgep, pexget, pexgej, pbetam

contains

  !> 12.1.3
  subroutine pnorm(n, x, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pnorm
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n)
    real(dp), intent(out) :: s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x)
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pnorm

  !> 12.2.3
  subroutine pgumb(n, x, listed, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pgumb
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n)
    logical, intent(in) :: listed
    real(dp), intent(out) :: s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, listed)
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pgumb

  !> 12.3.3
  subroutine plogn(n, x, xs, listed, si, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => plogn
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xs
    logical, intent(in) :: listed
    real(dp), intent(out) :: si, s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xs, listed)
    si = fit%shape
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine plogn

  !> 12.3.4
  subroutine plognp(n, x, xo, si, s, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => plognp
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xo
    real(dp), intent(out) :: si, s, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xo)
    si = fit%shape
    s = fit%s
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine plognp

  !> 12.3.7
  subroutine plognt(n, x, xo, xh, listed, si, s, fo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => plognt
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xo, xh
    logical, intent(in) :: listed
    real(dp), intent(out) :: si, s, fo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xo, xh, listed)
    si = fit%shape
    s = fit%s
    fo = fit%fo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine plognt

  !> 12.4.3
  subroutine pgama(n, x, xs, listed, gc, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pgama
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xs
    logical, intent(in) :: listed
    real(dp), intent(out) :: gc, s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xs, listed)
    gc = fit%shape
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pgama

  !> 12.4.4
  subroutine pgamap(n, x, xo, gc, s, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pgamap
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xo
    real(dp), intent(out) :: gc, s, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xo)
    gc = fit%shape
    s = fit%s
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pgamap

  !> 12.4.7
  subroutine pgamat(n, x, xo, xh, gc, s, fo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pgamat
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xo, xh
    real(dp), intent(out) :: gc, s, fo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xo, xh)
    gc = fit%shape
    s = fit%s
    fo = fit%fo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pgamat

  !> 12.4.8
  subroutine pgamaj(years, rain, flags, xo, xh, gc, s, fo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pgamaj
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: years, flags(years)
    real(dp), intent(in) :: rain(366, years), xo, xh
    real(dp), intent(out) :: gc, s, fo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(rain, flags, xo, xh)
    gc = fit%shape
    s = fit%s
    fo = fit%fo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pgamaj

  !> 12.5.3
  subroutine pexge(n, x, xs, ss, ds, listed, de, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pexge
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xs, ss, ds
    logical, intent(in) :: listed
    real(dp), intent(out) :: de, s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xs, ss, ds, listed)
    de = fit%shape
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pexge

  !> 12.5.4
  subroutine pexgef(n, x, xs, ss, de, listed, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pexgef
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xs, ss, de
    logical, intent(in) :: listed
    real(dp), intent(out) :: s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xs, ss, de, listed)
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pexgef

  !> 12.5.5
  subroutine pexgep(n, x, xo, ss, ds, de, s, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pexgep
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xo, ss, ds
    real(dp), intent(out) :: de, s, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xo, ss, ds)
    de = fit%shape
    s = fit%s
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pexgep

  !> 12.5.8
  subroutine pexget(n, x, xo, xh, de, s, fo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pexget
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n), xo, xh
    real(dp), intent(out) :: de, s, fo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x, xo, xh)
    de = fit%shape
    s = fit%s
    fo = fit%fo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pexget

  !> 12.5.9
  subroutine pexgej(years, rain, flags, xo, xh, de, s, fo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pexgej
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: years, flags(years)
    real(dp), intent(in) :: rain(366, years), xo, xh
    real(dp), intent(out) :: de, s, fo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(rain, flags, xo, xh)
    de = fit%shape
    s = fit%s
    fo = fit%fo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pexgej

  !> 12.6.3
  subroutine pbetam(n, x, p, q, s, xo, xm, remarks, status)
    !f2py threadsafe
    use pyhydro_legacy, only: orstom_fit, routine => pbetam
    use pyhydro_orstom_arguments, only: remarks_on => remarks
    integer, intent(in) :: n
    real(dp), intent(in) :: x(n)
    real(dp), intent(out) :: p, q, s, xo, xm
    integer, intent(out) :: remarks, status
    type(orstom_fit) :: fit

    fit = routine(x)
    p = fit%shape
    q = fit%second_shape
    s = fit%s
    xo = fit%xo
    xm = fit%xm
    remarks = remarks_on(fit)
    status = fit%status
  end subroutine pbetam
end module brunet_moret_fits
