!> The normal law: Brunet-Moret, 4.3, 4.6 and 12.1.
module pyhydro_orstom_normal
  use pyhydro_inversion, only: chord, tangent, probability_tolerance
  use pyhydro_kinds, only: dp, pi, infinity
  use pyhydro_orstom_arguments, only: orstom_fit, start_fit, value_status, probability_status, &
                                      qualify_tail
  use pyhydro_status, only: ok, no_convergence
  implicit none
  private
  public :: fnorm, vnorm, pnorm, reduced_normal

contains

  elemental real(dp) function reduced_normal(u)
    real(dp), intent(in) :: u
    reduced_normal = 0.5_dp + 0.5_dp*erf(u/sqrt(2.0_dp))
  end function reduced_normal

  elemental subroutine fnorm(x, s, xo, p, status)
    real(dp), intent(in) :: x, s, xo
    real(dp), intent(out) :: p
    integer, intent(out) :: status

    status = value_status(x, 1.0_dp, s, xo)
    p = reduced_normal((x - xo)/s)
  end subroutine fnorm

  !> By tangent and chord (11.4.2), in the upper half. UI is the point nearer the mode.
  elemental subroutine vnorm(p, s, xo, x, status)
    real(dp), intent(in) :: p, s, xo
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    real(dp) :: goal, ui, uj, ri, rj
    integer :: step

    x = sign(infinity, p - 0.5_dp)
    status = probability_status(p, 1.0_dp, s, xo)
    if (status /= ok .or. p <= 0 .or. p >= 1) return
    goal = max(p, 1 - p)
    ui = 0
    uj = 1
    do step = 1, 4
      if (reduced_normal(uj) >= goal) exit
      ui = uj
      uj = 2*uj
    end do
    do step = 1, 100
      ri = reduced_normal(ui) - goal
      rj = reduced_normal(uj) - goal
      if (min(abs(ri), abs(rj)) < probability_tolerance) then
        x = xo + s*sign(merge(ui, uj, abs(ri) <= abs(rj)), p - 0.5_dp)
        call qualify_tail(p, status)
        return
      end if
      uj = chord(ui, ri, uj, rj)
      ui = tangent(ui, ri, exp(-ui**2/2)/sqrt(2*pi))
    end do
    status = no_convergence
  end subroutine vnorm

  pure type(orstom_fit) function pnorm(x) result(fit)
    real(dp), intent(in) :: x(:)

    fit = start_fit(x, 2)
    if (fit%status /= ok) return
    fit%xo = fit%xm
    fit%s = maxval(abs(x - fit%xm))
    fit%s = fit%s*sqrt(sum(((x - fit%xm)/fit%s)**2)/(size(x) - 1))
  end function pnorm
end module pyhydro_orstom_normal
