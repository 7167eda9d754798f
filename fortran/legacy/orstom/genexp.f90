!> The generalised exponential law, of shape DE, for all four signs of shape and scale:
!> Brunet-Moret, 8.1, 8.7 and 12.5. The truncated law has a lower bound, so a positive scale.
module pyhydro_orstom_genexp
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: value_status, probability_status, add_mass, remove_mass
  use pyhydro_status, only: ok, bad_scale
  implicit none
  private
  public :: fexge, vexge, fexget, vexget

contains

  elemental subroutine fexge(x, de, s, xo, p, status)
    real(dp), intent(in) :: x, de, s, xo
    real(dp), intent(out) :: p
    integer, intent(out) :: status

    p = merge(0, 1, s > 0)
    status = value_status(x, abs(de), abs(s), xo)
    if (status /= ok .or. .not. (x - xo)/s > 0) return
    p = exp(-((x - xo)/s)**(1/de))
    if (s > 0 .eqv. de > 0) p = 1 - p
  end subroutine fexge

  elemental subroutine vexge(p, de, s, xo, x, status)
    real(dp), intent(in) :: p, de, s, xo
    real(dp), intent(out) :: x
    integer, intent(out) :: status

    status = probability_status(p, abs(de), abs(s), xo)
    x = xo + s*abs(log(merge(1 - p, p, s > 0 .eqv. de > 0)))**de
  end subroutine vexge

  elemental subroutine fexget(x, de, s, xo, fo, p, status)
    real(dp), intent(in) :: x, de, s, xo, fo
    real(dp), intent(out) :: p
    integer, intent(out) :: status

    call fexge(x, de, s, xo, p, status)
    call add_mass(fo, p, status)
    if (s < 0) status = bad_scale
  end subroutine fexget

  elemental subroutine vexget(p, de, s, xo, fo, x, status)
    real(dp), intent(in) :: p, de, s, xo, fo
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    real(dp) :: whole

    x = xo
    call remove_mass(fo, p, whole, status)
    if (status == ok) call vexge(whole, de, s, xo, x, status)
    if (s < 0) status = bad_scale
  end subroutine vexget
end module pyhydro_orstom_genexp
