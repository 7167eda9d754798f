!> The incomplete gamma law, of shape GC: Brunet-Moret, 7.7 and 12.4.
!> Unless `as_listed`, below u = 17 the number of terms is rounded up. Rounded down, as the text
!> has it, the series stops short of the paper's own bound.
module pyhydro_orstom_gamma
  use pyhydro_elementary, only: is_set
  use pyhydro_inversion, only: step_search, search_above, advance, most_steps, probability_tolerance
  use pyhydro_kinds, only: dp, infinity
  use pyhydro_orstom_arguments, only: value_status, probability_status, qualify_tail, add_mass, &
                                      remove_mass
  use pyhydro_status, only: ok, beyond_fgama, no_convergence, near_bound
  implicit none
  private
  public :: fgama, vgama, fgamat, vgamat, reduced_gamma

  real(dp), parameter, public :: largest_shape = 113

contains

  !> The two expansions of 7.7.1, each cut where its remainder is 5e-8.
  elemental real(dp) function reduced_gamma(u, gc, listed) result(p)
    real(dp), intent(in) :: u, gc
    logical, intent(in) :: listed
    real(dp) :: term, delta
    integer :: i

    p = 0
    if (u <= 0) return
    if (u < 17) then
      delta = (sqrt(u) + 2.87_dp)**2 - 4.5_dp
      term = exp(gc*log(u) - u - log_gamma(gc + 1))
      do i = 1, merge(floor(delta - gc), ceiling(delta - gc), listed)
        p = p + term
        term = term*u/(gc + i)
      end do
    else
      p = 1
      delta = (sqrt(u) - 2.81_dp)**2 - 0.7_dp
      if (gc <= delta) return
      term = exp((gc - 1)*log(u) - u - log_gamma(gc))
      do i = 1, int(gc - delta + 1)
        p = p - term
        term = term*(gc - i)/u
      end do
    end if
    p = min(1.0_dp, max(0.0_dp, p))
  end function reduced_gamma

  elemental subroutine fgama(x, gc, s, xo, p, status, as_listed)
    real(dp), intent(in) :: x, gc, s, xo
    real(dp), intent(out) :: p
    integer, intent(out) :: status
    logical, intent(in), optional :: as_listed

    p = 0
    status = value_status(x, gc, s, xo)
    if (status == ok .and. gc >= largest_shape) status = beyond_fgama
    if (status == ok) p = reduced_gamma((x - xo)/s, gc, is_set(as_listed))
  end subroutine fgama

  !> By steps from the mean (7.7.2).
  elemental subroutine vgama(p, gc, s, xo, x, status, as_listed)
    real(dp), intent(in) :: p, gc, s, xo
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    logical, intent(in), optional :: as_listed
    type(step_search) :: search
    real(dp) :: residual
    integer :: step

    x = merge(xo, infinity, p < 1)
    status = probability_status(p, gc, s, xo)
    if (status == ok .and. gc >= largest_shape) status = beyond_fgama
    if (status /= ok .or. p <= 0 .or. p >= 1) return
    search = search_above(0.0_dp, gc)
    do step = 1, most_steps
      residual = reduced_gamma(search%x, gc, is_set(as_listed)) - p
      if (abs(residual) < probability_tolerance .or. search%exhausted) exit
      call advance(search, residual < 0)
    end do
    x = xo + s*search%x
    if (search%exhausted .and. search%x < tiny(x)) status = near_bound
    if (step > most_steps) status = no_convergence
    call qualify_tail(p, status)
  end subroutine vgama

  elemental subroutine fgamat(x, gc, s, xo, fo, p, status, as_listed)
    real(dp), intent(in) :: x, gc, s, xo, fo
    real(dp), intent(out) :: p
    integer, intent(out) :: status
    logical, intent(in), optional :: as_listed

    call fgama(x, gc, s, xo, p, status, as_listed)
    call add_mass(fo, p, status)
  end subroutine fgamat

  elemental subroutine vgamat(p, gc, s, xo, fo, x, status, as_listed)
    real(dp), intent(in) :: p, gc, s, xo, fo
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    logical, intent(in), optional :: as_listed
    real(dp) :: whole

    x = xo
    call remove_mass(fo, p, whole, status)
    if (status == ok) call vgama(whole, gc, s, xo, x, status, as_listed)
  end subroutine vgamat
end module pyhydro_orstom_gamma
