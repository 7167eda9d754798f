!> Gumbel's law, with either sign of scale: Brunet-Moret, chapter V and 12.2.
!> PGUMB's tolerance is relative to the mean, which an offset makes meaningless,
!> so unless `listed` the residual must also be under 1e-4 of the scale.
module pyhydro_orstom_gumbel
  use pyhydro_inversion, only: ratio_search, advance_ratio, most_steps
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: orstom_fit, start_fit, value_status, probability_status
  use pyhydro_orstom_normal, only: pnorm
  use pyhydro_status, only: ok, no_convergence
  implicit none
  private
  public :: fgumb, vgumb, pgumb

contains

  elemental subroutine fgumb(x, s, xo, p, status)
    real(dp), intent(in) :: x, s, xo
    real(dp), intent(out) :: p
    integer, intent(out) :: status

    status = value_status(x, 1.0_dp, abs(s), xo)
    p = exp(-exp(-(x - xo)/s))
    if (s < 0) p = 1 - p
  end subroutine fgumb

  elemental subroutine vgumb(p, s, xo, x, status)
    real(dp), intent(in) :: p, s, xo
    real(dp), intent(out) :: x
    integer, intent(out) :: status

    status = probability_status(p, 1.0_dp, abs(s), xo)
    x = xo - s*log(-log(merge(p, 1 - p, s > 0)))
  end subroutine vgumb

  !> Maximum likelihood (5.4). The scale takes the sign of the third cumulant.
  pure type(orstom_fit) function pgumb(x, listed) result(fit)
    real(dp), intent(in) :: x(:)
    logical, intent(in) :: listed
    type(ratio_search) :: search
    real(dp), allocatable :: distance(:), weight(:)
    real(dp) :: side, xi, excess, tolerance
    integer :: step

    fit = start_fit(x, 3)
    if (fit%status /= ok) return
    fit = pnorm(x)
    side = merge(-1, 1, sum(((x - fit%xm)/fit%s)**3) < -1.0e-12_dp*size(x))
    xi = side*minval(side*x)
    distance = side*(x - xi)
    search = ratio_search(0.780_dp*fit%s)
    do step = 1, most_steps
      weight = exp(-distance/search%x)
      ! V - XM in the paper's symbols, times the sign of the scale.
      excess = search%x + sum(distance*weight)/sum(weight) - sum(distance/size(x))
      ! U under 1e-6, which is V within 2e-6 of XM.
      tolerance = 1.0e-6_dp*(abs(fit%xm + side*excess) + abs(fit%xm))
      if (.not. listed) tolerance = min(tolerance, 1.0e-4_dp*search%x)
      if (search%step < 1.0e-7_dp .or. abs(excess) < tolerance) then
        fit%s = side*search%x
        fit%xo = xi + fit%s*log(size(x)/sum(weight))
        return
      end if
      if (excess < 0 .and. search%step >= 0.5_dp .and. search%direction >= 0) then
        search = ratio_search(2*search%x, direction=1)
      else
        call advance_ratio(search, excess < 0)
      end if
    end do
    fit%status = no_convergence
  end function pgumb
end module pyhydro_orstom_gumbel
