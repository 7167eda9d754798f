!> Galton's log-normal law, of shape SI: Brunet-Moret, chapter VI and 12.3.
!> Unless `listed`, PLOGNT follows the prose: it keeps the values equal to the threshold, and reads
!> its direction from XL - SL. The listing's ratio XL/SL reverses it when SL is negative.
module pyhydro_orstom_galton
  use pyhydro_bound_search, only: find_bound, confirm_root
  use pyhydro_elementary, only: finite, log1p
  use pyhydro_inversion, only: step_search, search_above, advance, ratio_search, advance_ratio, &
                               chord, most_steps, probability_tolerance
  use pyhydro_kinds, only: dp, pi, infinity
  use pyhydro_orstom_arguments, only: orstom_fit, start_bounded_fit, start_truncated_fit, &
                                      set_mass, law_status, value_status, qualify_tail, add_mass, &
                                      remove_mass
  use pyhydro_orstom_normal, only: reduced_normal, vnorm
  use pyhydro_status, only: ok, bad_location, no_solution, no_convergence, beyond_vlognt
  implicit none
  private
  public :: flogn, vlogn, plogn, plognp, flognt, vlognt, plognt

contains

  elemental subroutine flogn(x, si, s, xo, p, status)
    real(dp), intent(in) :: x, si, s, xo
    real(dp), intent(out) :: p
    integer, intent(out) :: status

    p = 0
    status = value_status(x, si, s, xo)
    if (status == ok .and. x > xo) p = reduced_normal(log((x - xo)/s)/si)
  end subroutine flogn

  elemental subroutine vlogn(p, si, s, xo, x, status)
    real(dp), intent(in) :: p, si, s, xo
    real(dp), intent(out) :: x
    integer, intent(out) :: status

    x = 0
    status = law_status(si, s, xo)
    if (status /= ok) return
    call vnorm(p, si, 0.0_dp, x, status)
    x = xo + s*exp(x)
  end subroutine vlogn

  elemental subroutine flognt(x, si, s, xo, fo, p, status)
    real(dp), intent(in) :: x, si, s, xo, fo
    real(dp), intent(out) :: p
    integer, intent(out) :: status

    call flogn(x, si, s, xo, p, status)
    call add_mass(fo, p, status)
  end subroutine flognt

  !> As its listing: ratio steps from the mode, and a chord once the step is down to 2**-19.
  elemental subroutine vlognt(p, si, s, xo, fo, x, status)
    real(dp), intent(in) :: p, si, s, xo, fo
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    type(ratio_search) :: search
    real(dp) :: goal, u, residual, last_u, last_residual
    integer :: step

    call remove_mass(fo, p, goal, status)
    if (status == ok) status = law_status(si, s, xo)
    if (status == ok .and. si > 15) status = beyond_vlognt
    x = merge(xo, infinity, goal < 1)
    if (status /= ok .or. p - fo <= 0.5e-7_dp .or. goal >= 1) return
    search = ratio_search(exp(-si**2))
    last_u = search%x
    last_residual = 0
    do step = 1, most_steps
      u = search%x
      residual = reduced_normal(log(u)/si) - goal
      if (2*abs(residual) < probability_tolerance) exit
      if (search%step < 2.0_dp**(-18) .and. residual*last_residual < 0) then
        u = chord(last_u, last_residual, u, residual)
        exit
      end if
      last_u = u
      last_residual = residual
      call advance_ratio(search, residual < 0)
    end do
    x = xo + s*u
    if (step > most_steps) status = no_convergence
    call qualify_tail(goal, status)
  end subroutine vlognt

  !> SP/SQ - 1 of 6.3.
  pure subroutine likelihood_equation(v, si, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: si
    real(dp), intent(out) :: residual
    real(dp), allocatable :: centred(:)

    allocate (centred, source=log1p(v))
    centred = centred - sum(centred)/size(v)
    si = sqrt(sum(centred**2)/size(v))
    residual = sum(centred*v/(1 + v))/sum(1/(1 + v))/si**2 - 1
  end subroutine likelihood_equation

  pure type(orstom_fit) function plogn(x, xs, listed) result(fit)
    real(dp), intent(in) :: x(:), xs
    logical, intent(in) :: listed

    fit = start_bounded_fit(x, 3, xs, 1.0_dp)
    if (fit%status /= ok) return
    call find_bound(x, xs, 1.0_dp, 2.0_dp, 1.0e-5_dp, listed, likelihood_equation, fit)
    if (fit%at_observation) fit%status = no_solution
    call confirm_root(x, 1.0_dp, likelihood_equation, fit)
    if (fit%status == ok) call log_moments(x - fit%xo, fit)
  end function plogn

  pure type(orstom_fit) function plognp(x, xo) result(fit)
    real(dp), intent(in) :: x(:), xo

    fit = start_bounded_fit(x, 2, xo, 1.0_dp)
    if (.not. finite(xo)) fit%status = bad_location
    if (fit%status == ok) call log_moments(x - xo, fit)
  end function plognp

  pure subroutine log_moments(distance, fit)
    real(dp), intent(in) :: distance(:)
    type(orstom_fit), intent(inout) :: fit

    fit%s = exp(sum(log(distance))/size(distance))
    fit%shape = sqrt(sum(log(distance/fit%s)**2)/size(distance))
  end subroutine log_moments

  !> Maximum likelihood above the threshold (6.5), with logarithms counted from the threshold's.
  pure type(orstom_fit) function plognt(x, xo, xh, listed) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    logical, intent(in) :: listed
    type(step_search) :: search
    real(dp), allocatable :: kept(:)
    real(dp) :: sl, sm, log_s, uh, residual
    integer :: step

    call start_truncated_fit(x, xo, xh, fit, kept, strictly=listed)
    if (fit%status /= ok) return
    sl = sum(log(kept/(xh - xo)))/size(kept)
    sm = sum(log(kept/(xh - xo))**2)/size(kept)
    ! Logarithms as spread as an exponential law's send the shape to infinity.
    fit%status = no_solution
    if (sm >= 2*sl**2) return
    search = search_above(0.0_dp, 1.0_dp)
    do step = 1, most_steps
      fit%shape = search%x
      log_s = (sm - fit%shape**2)/sl
      uh = -log_s/fit%shape
      residual = log_s + fit%shape*sqrt(2/pi)/erfc_scaled(uh/sqrt(2.0_dp)) - sl
      if (abs(residual) < 1.0e-5_dp*abs(sl + log(xh - xo)) .or. search%exhausted) exit
      call advance(search, (residual > 0) .neqv. (listed .and. sl + log(xh - xo) < 0))
    end do
    fit%s = (xh - xo)*exp(log_s)
    if (step > most_steps .or. .not. fit%s >= tiny(sl)) return
    if (search%exhausted .and. .not. search%bracketed) return
    fit%status = ok
    call set_mass(fit, size(kept)/real(size(x), dp), reduced_normal(-uh))
  end function plognt
end module pyhydro_orstom_galton
