!> Fits of the generalised exponential law: Brunet-Moret, 8.3, 8.5 and 12.5.
!> SS and DS are the signs chosen for the scale and for the shape DE.
!>
!> PEXGE departs from its listing unless `listed`. The mean's equation holds for any XO once DE = 1,
!> and the listing's search settles on that false root; so each equation has a search of its own,
!> and the two fallbacks run the other way than the text says. The logarithmic equation is written
!> as a difference, because the sign of the listing's ratio depends on the unit of the data.
module pyhydro_orstom_genexp_fit
  use pyhydro_bound_search, only: find_bound, confirm_root
  use pyhydro_elementary, only: finite, positive
  use pyhydro_kinds, only: dp
  use pyhydro_orstom_arguments, only: orstom_fit, start_bounded_fit, start_truncated_fit, set_mass
  use pyhydro_orstom_genexp_equations, only: sums, sums_at, shape_by_steps, shape_by_tangent, &
                                             likelihood_equation, mean_equation, &
                                             log_mean_equation, free_likelihood_equation, &
                                             free_mean_equation, free_log_mean_equation, &
                                             shape_tolerance, bound_tolerance, &
                                             exact_likelihood_equation
  use pyhydro_orstom_genexp_listed, only: listed_search
  use pyhydro_orstom_normal, only: pnorm
  use pyhydro_status, only: ok, bad_sign, bad_shape, bad_location, no_solution, by_variance, &
                            by_mean, by_log_mean
  implicit none
  private
  public :: pexge, pexgef, pexgep, pexget, pexget_by_tangent

contains

  pure subroutine set_scale(x, ss, fit)
    real(dp), intent(in) :: x(:), ss
    type(orstom_fit), intent(inout) :: fit
    type(sums) :: at

    if (fit%status /= ok) return
    at = sums_at(log(ss*(x - fit%xo)), fit%shape, .false.)
    fit%s = ss*exp(at%log_s)
  end subroutine set_scale

  pure type(orstom_fit) function pexge(x, xs, ss, ds, listed) result(fit)
    real(dp), intent(in) :: x(:), xs, ss, ds
    logical, intent(in) :: listed

    fit = start_bounded_fit(x, 3, xs, ss)
    if (abs(ss) /= 1 .or. abs(ds) /= 1) fit%status = bad_sign
    if (fit%status /= ok) return
    if (listed) then
      call listed_search(x, xs, ss, ds, fit)
    else
      call separate_searches(x, xs, ss, ds, fit)
    end if
    call confirm_root(x, ss, exact_likelihood_equation, fit)
    call set_scale(x, ss, fit)
  end function pexge

  pure subroutine separate_searches(x, xs, ss, ds, fit)
    real(dp), intent(in) :: x(:), xs, ss, ds
    type(orstom_fit), intent(inout) :: fit

    fit%shape = ds/2
    call find_bound(x, xs, ss, 0.5_dp, bound_tolerance, .false., free_likelihood_equation, fit)
    if (fit%at_observation .and. ds < 0) then
      fit%status = no_solution
    else if (fit%at_observation) then
      fit%fallback = by_mean
      call find_bound(x, xs, ss, 0.5_dp, bound_tolerance, .false., free_mean_equation, fit)
      ! A search that ends on the false root DE = 1 has found nothing.
      if (fit%at_observation .or. fit%shape >= 2 .or. abs(fit%shape - 1) < 1.0e-3_dp) then
        fit%fallback = by_log_mean
        call find_bound(x, xs, ss, 0.5_dp, bound_tolerance, .false., free_log_mean_equation, fit)
      end if
    end if
  end subroutine separate_searches

  pure type(orstom_fit) function pexgef(x, xs, ss, de, listed) result(fit)
    real(dp), intent(in) :: x(:), xs, ss, de
    logical, intent(in) :: listed

    fit = start_bounded_fit(x, 2, xs, ss)
    if (abs(ss) /= 1) fit%status = bad_sign
    if (.not. positive(abs(de))) fit%status = bad_shape
    if (fit%status /= ok) return
    if (de == 1) then
      fit = pnorm(x)
      fit%shape = de
      fit%fallback = by_variance
      fit%at_limit = ss*(fit%xm - xs) < fit%s
      fit%xo = merge(xs, fit%xm - ss*fit%s, fit%at_limit)
      fit%s = fit%xm - fit%xo
      return
    end if
    fit%shape = de
    if (de < 1) then
      call find_bound(x, xs, ss, 0.5_dp, shape_tolerance, listed, likelihood_equation, fit)
      call confirm_root(x, ss, likelihood_equation, fit)
    else if (de < 2) then
      fit%fallback = by_mean
      call find_bound(x, xs, ss, 0.5_dp, shape_tolerance, listed, mean_equation, fit)
    else
      fit%fallback = by_log_mean
      call find_bound(x, xs, ss, 0.5_dp, shape_tolerance, listed, log_mean_equation, fit)
    end if
    call set_scale(x, ss, fit)
  end function pexgef

  pure type(orstom_fit) function pexgep(x, xo, ss, ds) result(fit)
    real(dp), intent(in) :: x(:), xo, ss, ds

    fit = start_bounded_fit(x, 2, xo, ss)
    if (abs(ss) /= 1 .or. abs(ds) /= 1) fit%status = bad_sign
    if (.not. finite(xo)) fit%status = bad_location
    if (fit%status /= ok) return
    fit%shape = ds
    call shape_by_tangent(log((x - xo)/(fit%xm - xo)), .false., fit%shape, fit%status)
    call set_scale(x, ss, fit)
  end function pexgep

  pure type(orstom_fit) function pexget(x, xo, xh) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    fit = truncated_fit(x, xo, xh, .false.)
  end function pexget

  !> The solver of PEXGEJ.
  pure type(orstom_fit) function pexget_by_tangent(x, xo, xh) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    fit = truncated_fit(x, xo, xh, .true.)
  end function pexget_by_tangent

  pure type(orstom_fit) function truncated_fit(x, xo, xh, by_tangent) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    logical, intent(in) :: by_tangent
    real(dp), allocatable :: logs(:)
    type(sums) :: at

    call start_truncated_fit(x, xo, xh, fit, logs)
    if (fit%status /= ok) return
    logs = log(logs/(xh - xo))
    ! Logarithms as spread as an exponential law's send the shape to infinity.
    if (size(logs)*sum(logs**2) >= 2*sum(logs)**2) then
      fit%status = no_solution
      return
    end if
    fit%shape = 1
    if (by_tangent) then
      call shape_by_tangent(logs, .true., fit%shape, fit%status)
    else
      call shape_by_steps(logs, .true., fit%shape)
    end if
    at = sums_at(logs, fit%shape, .true.)
    fit%s = (xh - xo)*exp(at%log_s)
    if (fit%s < tiny(xo)) fit%status = no_solution
    call set_mass(fit, size(logs)/real(size(x), dp), exp(-exp(-at%log_s/fit%shape)))
  end function truncated_fit
end module pyhydro_orstom_genexp_fit
