!> The fits of the ORSTOM library as a user calls them: `as_listed` is optional, and a fit that
!> failed has NaN for every parameter, so that it cannot pass for an answer.
module pyhydro_orstom_fits
  use pyhydro_elementary, only: finite, is_set, positive
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: orstom_fit
  use pyhydro_status, only: ok, overflow
  implicit none
  private
  public :: pnorm, pgumb, plogn, plognp, plognt, pgama, pgamap, pgamat, pgamaj, pexge, pexgef
  public :: pexgep, pexget, pexgej, pbetam

contains

  pure type(orstom_fit) function checked(fit)
    type(orstom_fit), intent(in) :: fit

    if (fit%status /= ok) then
      checked%status = fit%status
    else if (positive(abs(fit%s)) .and. finite(fit%xo) .and. finite(fit%xm) .and. &
             .not. abs(fit%shape) > huge(fit%shape)) then
      checked = fit
    else
      checked%status = overflow
    end if
  end function checked

  pure type(orstom_fit) function pnorm(x)
    use pyhydro_orstom_normal, only: search => pnorm
    real(dp), intent(in) :: x(:)
    pnorm = checked(search(x))
  end function pnorm

  pure type(orstom_fit) function pgumb(x, as_listed)
    use pyhydro_orstom_gumbel, only: search => pgumb
    real(dp), intent(in) :: x(:)
    logical, intent(in), optional :: as_listed
    pgumb = checked(search(x, is_set(as_listed)))
  end function pgumb

  pure type(orstom_fit) function plogn(x, xs, as_listed)
    use pyhydro_orstom_galton, only: search => plogn
    real(dp), intent(in) :: x(:), xs
    logical, intent(in), optional :: as_listed
    plogn = checked(search(x, xs, is_set(as_listed)))
  end function plogn

  pure type(orstom_fit) function plognp(x, xo)
    use pyhydro_orstom_galton, only: search => plognp
    real(dp), intent(in) :: x(:), xo
    plognp = checked(search(x, xo))
  end function plognp

  pure type(orstom_fit) function plognt(x, xo, xh, as_listed)
    use pyhydro_orstom_galton, only: search => plognt
    real(dp), intent(in) :: x(:), xo, xh
    logical, intent(in), optional :: as_listed
    plognt = checked(search(x, xo, xh, is_set(as_listed)))
  end function plognt

  pure type(orstom_fit) function pgama(x, xs, as_listed)
    use pyhydro_orstom_gamma_fit, only: search => pgama
    real(dp), intent(in) :: x(:), xs
    logical, intent(in), optional :: as_listed
    pgama = checked(search(x, xs, is_set(as_listed)))
  end function pgama

  pure type(orstom_fit) function pgamap(x, xo)
    use pyhydro_orstom_gamma_fit, only: search => pgamap
    real(dp), intent(in) :: x(:), xo
    pgamap = checked(search(x, xo))
  end function pgamap

  pure type(orstom_fit) function pgamat(x, xo, xh)
    use pyhydro_orstom_gamma_fit, only: search => pgamat
    real(dp), intent(in) :: x(:), xo, xh
    pgamat = checked(search(x, xo, xh))
  end function pgamat

  pure type(orstom_fit) function pgamaj(rain, flags, xo, xh)
    use pyhydro_orstom_daily_rainfall, only: search => pgamaj
    real(dp), intent(in) :: rain(:, :), xo, xh
    integer, intent(in) :: flags(:)
    pgamaj = checked(search(rain, flags, xo, xh))
  end function pgamaj

  pure type(orstom_fit) function pexge(x, xs, ss, ds, as_listed)
    use pyhydro_orstom_genexp_fit, only: search => pexge
    real(dp), intent(in) :: x(:), xs, ss, ds
    logical, intent(in), optional :: as_listed
    pexge = checked(search(x, xs, ss, ds, is_set(as_listed)))
  end function pexge

  pure type(orstom_fit) function pexgef(x, xs, ss, de, as_listed)
    use pyhydro_orstom_genexp_fit, only: search => pexgef
    real(dp), intent(in) :: x(:), xs, ss, de
    logical, intent(in), optional :: as_listed
    pexgef = checked(search(x, xs, ss, de, is_set(as_listed)))
  end function pexgef

  pure type(orstom_fit) function pexgep(x, xo, ss, ds)
    use pyhydro_orstom_genexp_fit, only: search => pexgep
    real(dp), intent(in) :: x(:), xo, ss, ds
    pexgep = checked(search(x, xo, ss, ds))
  end function pexgep

  pure type(orstom_fit) function pexget(x, xo, xh)
    use pyhydro_orstom_genexp_fit, only: search => pexget
    real(dp), intent(in) :: x(:), xo, xh
    pexget = checked(search(x, xo, xh))
  end function pexget

  pure type(orstom_fit) function pexgej(rain, flags, xo, xh)
    use pyhydro_orstom_daily_rainfall, only: search => pexgej
    real(dp), intent(in) :: rain(:, :), xo, xh
    integer, intent(in) :: flags(:)
    pexgej = checked(search(rain, flags, xo, xh))
  end function pexgej

  pure type(orstom_fit) function pbetam(x)
    use pyhydro_orstom_beta, only: search => pbetam
    real(dp), intent(in) :: x(:)
    pbetam = checked(search(x))
  end function pbetam
end module pyhydro_orstom_fits
