!> The incomplete beta law, of shapes P and Q: Brunet-Moret, chapter IX, 11.3.1 and 12.6.
!> Departure: at u = 1/2 the series alternates with a ratio that tends to -1 and would not end in
!> any useful time. After 5000 alternating terms the rest is summed as a geometric series.
module pyhydro_orstom_beta
  use pyhydro_elementary, only: positive
  use pyhydro_inversion, only: step_search, search_between, advance, most_steps, &
                               probability_tolerance
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: orstom_fit, start_fit, value_status, probability_status, &
                                      qualify_tail
  use pyhydro_status, only: ok, bad_shape, beyond_fbeta, no_solution, near_bound
  implicit none
  private
  public :: fbeta, vbeta, pbetam

  real(dp), parameter :: largest_shape = 1.0e6_dp

contains

  elemental real(dp) function reduced_beta(u, p, q) result(f)
    real(dp), intent(in) :: u, p, q

    if (u <= 0.5_dp) then
      f = lower_half(u, p, q)
    else
      f = 1 - lower_half(1 - u, q, p)
    end if
  end function reduced_beta

  !> The series of 9.4.1.
  elemental real(dp) function lower_half(u, p, q) result(f)
    real(dp), intent(in) :: u, p, q
    real(dp) :: term, ratio
    integer :: i

    f = 0
    if (u <= 0) return
    term = exp(p*log(u) + (q - 1)*log(1 - u) + log_gamma(p + q) - log_gamma(p + 1) - log_gamma(q))
    if (term*max(p, 1.0_dp) < 1.0e-9_dp) then
      f = merge(0, 1, u < p/(p + q))
      return
    end if
    ratio = 0
    do i = 1, int(q) + 5000
      f = f + term
      ratio = (q - i)/(p + i)*u/(1 - u)
      term = term*ratio
      if (ratio < 1 .and. abs(term) < 1.0e-9_dp*(1 - ratio)) exit
    end do
    f = min(1.0_dp, max(0.0_dp, f + term/(1 - ratio)))
  end function lower_half

  elemental subroutine check_shapes(p, q, status)
    real(dp), intent(in) :: p, q
    integer, intent(inout) :: status

    if (.not. positive(q)) status = bad_shape
    if (status == ok .and. max(p, q) > largest_shape) status = beyond_fbeta
  end subroutine check_shapes

  elemental subroutine fbeta(x, p, q, s, xo, fx, status)
    real(dp), intent(in) :: x, p, q, s, xo
    real(dp), intent(out) :: fx
    integer, intent(out) :: status

    fx = 0
    status = value_status(x, p, s, xo)
    call check_shapes(p, q, status)
    if (status == ok) fx = reduced_beta((x - xo)/s, p, q)
  end subroutine fbeta

  !> By steps from the mean. As in the listing, the search also ends within 1e-7 of a bound.
  elemental subroutine vbeta(fx, p, q, s, xo, x, status)
    real(dp), intent(in) :: fx, p, q, s, xo
    real(dp), intent(out) :: x
    integer, intent(out) :: status
    type(step_search) :: search
    real(dp) :: residual
    integer :: step

    x = xo + s*fx
    status = probability_status(fx, p, s, xo)
    call check_shapes(p, q, status)
    if (status /= ok .or. fx <= 0 .or. fx >= 1) return
    search = search_between(0.0_dp, 1.0_dp, p/(p + q))
    do step = 1, most_steps
      residual = reduced_beta(search%x, p, q) - fx
      if (abs(residual) < probability_tolerance .or. search%exhausted) exit
      call advance(search, residual < 0)
      if (.not. search%bracketed .and. min(search%x, 1 - search%x) <= 1.0e-7_dp) then
        status = near_bound
        exit
      end if
    end do
    x = xo + s*search%x
    call qualify_tail(fx, status)
  end subroutine vbeta

  !> The four moments (9.2), taken about the mean and in standard deviations: S1 = 0, S2 = 1.
  pure type(orstom_fit) function pbetam(x) result(fit)
    real(dp), intent(in) :: x(:)
    real(dp) :: sd, s3, s4, a, b, c, low, high, total

    fit = start_fit(x, 4)
    if (fit%status /= ok) return
    sd = maxval(abs(x - fit%xm))
    sd = sd*sqrt(sum(((x - fit%xm)/sd)**2)/size(x))
    s3 = sum(((x - fit%xm)/sd)**3)/size(x)
    s4 = sum(((x - fit%xm)/sd)**4)/size(x)
    a = 6 + 3*s3**2 - 2*s4
    b = -s3*(3 + s4)
    c = 3*s3**2 - 4*s4
    total = -c/a - 1
    if (.not. (a > 0 .and. total > 1.0e-12_dp)) then
      fit%status = no_solution
      return
    end if
    low = (-b - sqrt(b**2 - 4*a*c))/(2*a)
    high = c/(a*low)
    fit%shape = -total*low/(high - low)
    fit%second_shape = total*high/(high - low)
    fit%xo = fit%xm + sd*low
    fit%s = sd*(high - low)
  end function pbetam
end module pyhydro_orstom_beta
