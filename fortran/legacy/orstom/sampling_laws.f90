!> Student's law and the chi-square law: Brunet-Moret, 12.7. As in the printed tables of the time,
!> every probability is one of exceedance, and Student's is two-sided.
module pyhydro_orstom_sampling_laws
  use pyhydro_inversion, only: step_search, search_above, advance, most_steps, probability_tolerance
  use pyhydro_kinds, only: dp, pi, infinity
  use pyhydro_orstom_arguments, only: qualify_tail
  use pyhydro_status, only: ok, bad_value, negative_value, bad_probability, bad_degrees
  implicit none
  private
  public :: fstud, vstud, fchid, vchid

  integer, parameter :: most_degrees = 1000000

  abstract interface
    pure real(dp) function exceedance(x, nu)
      import :: dp
      implicit none
      real(dp), intent(in) :: x
      integer, intent(in) :: nu
    end function exceedance
  end interface

contains

  pure real(dp) function student(t, nu) result(q)
    real(dp), intent(in) :: t
    integer, intent(in) :: nu
    real(dp) :: theta, squared, term, total
    integer :: i

    theta = atan(t/sqrt(real(nu, dp)))
    squared = cos(theta)**2
    term = 1
    total = 0
    do i = 1 + mod(nu, 2), nu - 1, 2
      total = total + term
      term = term*squared*i/(i + 1)
    end do
    if (mod(nu, 2) == 1) then
      q = 1 - 2/pi*(theta + sin(theta)*cos(theta)*total)
    else
      q = 1 - sin(theta)*total
    end if
  end function student

  !> The terms are exp(-u) u**r / Gamma(r + 1). Each comes from its neighbour, starting from the
  !> largest, since the first underflows for many degrees of freedom.
  pure real(dp) function chi_square(chi2, nu) result(q)
    real(dp), intent(in) :: chi2
    integer, intent(in) :: nu
    real(dp) :: u, largest, term
    integer :: twice_r, twice_mode

    u = chi2/2
    q = 0
    if (mod(nu, 2) == 1) q = 1 - erf(sqrt(u))
    if (nu == 1) return
    twice_mode = min(nu - 2, mod(nu, 2) + 2*int(min(u, real(nu, dp))))
    largest = exp(twice_mode*log(u)/2 - u - log_gamma(twice_mode/2.0_dp + 1))
    q = q + largest
    term = largest
    do twice_r = twice_mode + 2, nu - 2, 2
      term = term*chi2/twice_r
      q = q + term
    end do
    term = largest
    do twice_r = twice_mode, 2, -2
      term = term*twice_r/chi2
      q = q + term
    end do
  end function chi_square

  pure subroutine evaluate(law, x, nu, q, status)
    procedure(exceedance) :: law
    real(dp), intent(in) :: x
    integer, intent(in) :: nu
    real(dp), intent(out) :: q
    integer, intent(out) :: status

    q = merge(1, 0, x < 1)
    status = ok
    if (.not. x >= 0) status = merge(negative_value, bad_value, x < 0)
    if (nu < 1 .or. nu > most_degrees) status = bad_degrees
    if (status /= ok .or. x < tiny(x) .or. x > huge(x)) return
    q = min(1.0_dp, max(0.0_dp, law(x, nu)))
  end subroutine evaluate

  pure subroutine invert(law, q, nu, start, x, status)
    procedure(exceedance) :: law
    real(dp), intent(in) :: q, start
    integer, intent(in) :: nu
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    type(step_search) :: search
    real(dp) :: residual
    integer :: step

    x = merge(infinity, 0.0_dp, q <= 0)
    status = ok
    if (.not. (q >= 0 .and. q <= 1)) status = bad_probability
    if (nu < 1 .or. nu > most_degrees) status = bad_degrees
    if (status /= ok .or. q <= 0 .or. q >= 1) return
    search = search_above(0.0_dp, start)
    do step = 1, most_steps
      x = search%x
      residual = law(x, nu) - q
      if (abs(residual) < probability_tolerance .or. search%exhausted) exit
      call advance(search, residual > 0)
    end do
    call qualify_tail(q, status)
  end subroutine invert

  elemental subroutine fstud(t, nu, p, status)
    real(dp), intent(in) :: t
    integer, intent(in) :: nu
    real(dp), intent(out) :: p
    integer, intent(out) :: status
    call evaluate(student, t, nu, p, status)
  end subroutine fstud

  elemental subroutine vstud(p, nu, t, status)
    real(dp), intent(in) :: p
    integer, intent(in) :: nu
    real(dp), intent(out) :: t
    integer, intent(out) :: status
    call invert(student, p, nu, 1.0_dp, t, status)
  end subroutine vstud

  elemental subroutine fchid(chi2, nu, p, status)
    real(dp), intent(in) :: chi2
    integer, intent(in) :: nu
    real(dp), intent(out) :: p
    integer, intent(out) :: status
    call evaluate(chi_square, chi2, nu, p, status)
  end subroutine fchid

  elemental subroutine vchid(p, nu, chi2, status)
    real(dp), intent(in) :: p
    integer, intent(in) :: nu
    real(dp), intent(out) :: chi2
    integer, intent(out) :: status
    call invert(chi_square, p, nu, real(nu, dp), chi2, status)
  end subroutine vchid
end module pyhydro_orstom_sampling_laws
