!> Domains of the ORSTOM routines, and the result that all its fits share.
!> The symbols are the paper's: S scale, XO location, FO the mass at XO of a truncated law,
!> XH the threshold of the observations, XS the limit accepted for XO, XM the mean.
module pyhydro_orstom_arguments
  use pyhydro_elementary, only: finite, positive
  use pyhydro_inversion, only: probability_tolerance
  use pyhydro_kinds, only: dp, not_a_number
  use pyhydro_status, only: ok, bad_value, bad_probability, bad_scale, bad_shape, bad_location, &
                            bad_mass, bad_bound, bad_threshold, too_few, constant_sample, &
                            coarse_tail, stopped_at_limit, reached_observation, raised_mass, &
                            far_from_sample
  implicit none
  private
  public :: law_status, value_status, probability_status, qualify_tail, add_mass, remove_mass
  public :: start_fit, start_bounded_fit, start_truncated_fit, set_mass, remarks

  !> A parameter that the law lacks is NaN. The beta law's shapes are P and then Q.
  type, public :: orstom_fit
    real(dp) :: shape = not_a_number, second_shape = not_a_number
    real(dp) :: s = not_a_number, xo = not_a_number, xm = not_a_number, fo = not_a_number
    !> The search for XO stopped at XS.
    logical :: at_limit = .false.
    !> The search for XO reached the nearest observation with its equation still unmet.
    logical :: at_observation = .false.
    !> The equation for XO was met only because its two sides draw together far from the sample.
    logical :: far = .false.
    !> The equations gave a negative FO, which was raised to zero.
    logical :: mass_raised = .false.
    !> Which equation stood in for the likelihood's derivative in XO.
    integer :: fallback = 0
    integer :: status = ok
  end type orstom_fit

contains

  !> The fallback and the four switches of a fit, as one sum for Python.
  pure integer function remarks(fit)
    type(orstom_fit), intent(in) :: fit

    remarks = fit%fallback + &
              sum([stopped_at_limit, reached_observation, raised_mass, far_from_sample], &
                  [fit%at_limit, fit%at_observation, fit%mass_raised, fit%far])
  end function remarks

  !> Shape and scale must be positive: a law that allows either sign passes absolute values.
  elemental integer function law_status(shape, s, xo) result(status)
    real(dp), intent(in) :: shape, s, xo

    status = ok
    if (.not. finite(xo)) status = bad_location
    if (.not. positive(s)) status = bad_scale
    if (.not. positive(shape)) status = bad_shape
  end function law_status

  elemental integer function value_status(x, shape, s, xo) result(status)
    real(dp), intent(in) :: x, shape, s, xo

    status = law_status(shape, s, xo)
    if (.not. (x <= 0 .or. x > 0)) status = bad_value
  end function value_status

  elemental integer function probability_status(p, shape, s, xo) result(status)
    real(dp), intent(in) :: p, shape, s, xo

    status = law_status(shape, s, xo)
    if (.not. (p >= 0 .and. p <= 1)) status = bad_probability
  end function probability_status

  !> An inversion that stops within 1e-7 of p says little about a tail not ten times as large.
  elemental subroutine qualify_tail(p, status)
    real(dp), intent(in) :: p
    integer, intent(inout) :: status

    if (status /= ok .or. p <= 0 .or. p >= 1) return
    if (min(p, 1 - p) < 9.99_dp*probability_tolerance) status = coarse_tail
  end subroutine qualify_tail

  !> From the probability of the whole law to that of the truncated one (1.4.1.2).
  elemental subroutine add_mass(fo, p, status)
    real(dp), intent(in) :: fo
    real(dp), intent(inout) :: p
    integer, intent(inout) :: status

    if (.not. (fo >= 0 .and. fo < 1)) status = bad_mass
    p = fo + (1 - fo)*p
  end subroutine add_mass

  !> The reverse. A probability within the mass gives zero, hence the bound XO.
  elemental subroutine remove_mass(fo, p, whole, status)
    real(dp), intent(in) :: fo, p
    real(dp), intent(out) :: whole
    integer, intent(out) :: status

    whole = 0
    status = probability_status(p, 1.0_dp, 1.0_dp, 0.0_dp)
    if (.not. (fo >= 0 .and. fo < 1)) status = bad_mass
    if (status == ok) whole = min(1.0_dp, max(0.0_dp, (p - fo)/(1 - fo)))
  end subroutine remove_mass

  pure type(orstom_fit) function start_fit(x, fewest) result(fit)
    real(dp), intent(in) :: x(:)
    integer, intent(in) :: fewest

    if (size(x) < fewest) then
      fit%status = too_few
    else if (.not. all(finite(x))) then
      fit%status = bad_value
    else if (maxval(x) <= minval(x)) then
      fit%status = constant_sample
    else
      fit%xm = x(1) + sum((x - x(1))/size(x))
    end if
  end function start_fit

  !> The bound must lie below every value when `side` is +1, and above them when it is -1.
  pure type(orstom_fit) function start_bounded_fit(x, fewest, bound, side) result(fit)
    real(dp), intent(in) :: x(:), bound, side
    integer, intent(in) :: fewest

    fit = start_fit(x, fewest)
    fit%xo = bound
    if (fit%status == ok .and. .not. all(side*(x - bound) > 0)) fit%status = bad_bound
  end function start_bounded_fit

  !> `kept` is the distance to XO of each observation that reaches the threshold, or that passes it
  !> `strictly`.
  pure subroutine start_truncated_fit(x, xo, xh, fit, kept, strictly)
    real(dp), intent(in) :: x(:), xo, xh
    type(orstom_fit), intent(out) :: fit
    real(dp), allocatable, intent(out) :: kept(:)
    logical, intent(in), optional :: strictly
    type(orstom_fit) :: above

    kept = pack(x, x >= xh) - xo
    if (present(strictly)) then
      if (strictly) kept = pack(x, x > xh) - xo
    end if
    above = start_fit(kept, 3)
    fit = start_fit(x, 3)
    fit%xo = xo
    if (fit%status /= ok) return
    fit%status = above%status
    if (any(x < xo)) fit%status = bad_bound
    if (.not. positive(xh - xo)) fit%status = bad_threshold
  end subroutine start_truncated_fit

  !> FO, from the share of observations kept and the law's probability beyond the threshold.
  pure subroutine set_mass(fit, share, beyond)
    type(orstom_fit), intent(inout) :: fit
    real(dp), intent(in) :: share, beyond

    fit%mass_raised = share > beyond
    fit%fo = 0
    if (.not. fit%mass_raised) fit%fo = 1 - share/beyond
  end subroutine set_mass
end module pyhydro_orstom_arguments
