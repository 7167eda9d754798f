!> The two fits to daily rainfall: Brunet-Moret, 12.4.8 and 12.5.9.
!> A year flagged -1 is left out; 0 (used despite remarks) and 1 (complete) are kept.
!> Departures: the table is an argument, of any length, and a NaN marks a day that does not
!> exist or was not observed. Such a day does not count as dry.
module pyhydro_orstom_daily_rainfall
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: orstom_fit
  use pyhydro_orstom_gamma_fit, only: pgamat
  use pyhydro_orstom_genexp_fit, only: pexget_by_tangent
  use pyhydro_status, only: bad_flags
  implicit none
  private
  public :: pgamaj, pexgej

contains

  pure logical function flags_suit(rain, flags)
    real(dp), intent(in) :: rain(:, :)
    integer, intent(in) :: flags(:)

    flags_suit = size(flags) == size(rain, 2) .and. all(flags >= -1 .and. flags <= 1)
  end function flags_suit

  pure function observed_days(rain, flags) result(x)
    real(dp), intent(in) :: rain(:, :)
    integer, intent(in) :: flags(:)
    real(dp), allocatable :: x(:)

    x = pack(rain, spread(flags >= 0, 1, size(rain, 1)) .and. (rain <= 0 .or. rain > 0))
  end function observed_days

  !> `rain` has a column for each year.
  pure type(orstom_fit) function pgamaj(rain, flags, xo, xh) result(fit)
    real(dp), intent(in) :: rain(:, :), xo, xh
    integer, intent(in) :: flags(:)

    fit%status = bad_flags
    if (flags_suit(rain, flags)) fit = pgamat(observed_days(rain, flags), xo, xh)
  end function pgamaj

  pure type(orstom_fit) function pexgej(rain, flags, xo, xh) result(fit)
    real(dp), intent(in) :: rain(:, :), xo, xh
    integer, intent(in) :: flags(:)

    fit%status = bad_flags
    if (flags_suit(rain, flags)) fit = pexget_by_tangent(observed_days(rain, flags), xo, xh)
  end function pexgej
end module pyhydro_orstom_daily_rainfall
