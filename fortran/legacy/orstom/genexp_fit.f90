!> Fits of the generalised exponential law: Brunet-Moret, 8.3, 8.5 and 12.5.
!> SS and DS are the signs chosen for the scale and for the shape DE.
!>
!> Departures in PEXGE. The mean's equation holds for any XO once DE = 1, and the listing's search
!> settles on that false root; so each equation has a search of its own, and the two fallbacks
!> run the other way than the text says. The logarithmic equation is written as a difference,
!> because the sign of the listing's ratio depends on the unit of the data.
module orstom_genexp_fit
  use bound_search, only: find_bound
  use elementary, only: finite, log1p, expm1, positive
  use inversion, only: step_search, search_above, advance, tangent, most_steps
  use kinds, only: dp, euler
  use orstom_arguments, only: fitted, start_bounded_fit, start_truncated_fit, set_mass
  use orstom_gamma_function, only: vgamma
  use orstom_normal, only: pnorm
  use status_codes, only: ok, bad_sign, bad_shape, bad_location, no_solution, no_convergence, &
                          by_variance, by_mean, by_log_mean
  implicit none(type, external)
  private
  public :: pexge, pexgef, pexgep, pexget, pexget_by_tangent

  real(dp), parameter :: shape_tolerance = 1.0e-5_dp, bound_tolerance = 1.0e-6_dp

  !> Sums over the logarithms of the distances to XO: the logarithm of the scale, the shape DZ
  !> that the likelihood equation returns, and the derivative of DZ - DE.
  type :: sums
    real(dp) :: log_s, dz, slope
  end type sums

contains

  !> If `truncated`, the logarithms are counted from the threshold's, and HD is taken off SD.
  pure type(sums) function sums_at(logs, de, truncated) result(at)
    real(dp), intent(in) :: logs(:), de
    logical, intent(in) :: truncated
    real(dp), allocatable :: power(:)
    real(dp) :: top, sd, centre

    top = maxval(logs/de)
    allocate (power, source=exp(logs/de - top))
    sd = sum(power)
    if (truncated) sd = -sum(power*expm1(-logs/de))
    centre = sum(power*logs)/sd
    at%log_s = de*(top + log(sd/size(logs)))
    at%dz = centre - sum(logs)/size(logs)
    at%slope = -1 - (sum(power*logs**2)/sd - centre**2)/de**2
  end function sums_at

  !> Solves DZ = DE by steps, from the shape given.
  pure subroutine shape_by_steps(logs, truncated, de)
    real(dp), intent(in) :: logs(:)
    logical, intent(in) :: truncated
    real(dp), intent(inout) :: de
    type(step_search) :: search
    type(sums) :: at
    integer :: step

    search = search_above(0.0_dp, abs(de))
    do step = 1, most_steps
      de = sign(search%x, de)
      at = sums_at(logs, de, truncated)
      if (abs(at%dz/de - 1) < shape_tolerance .or. search%exhausted) exit
      call advance(search, at%dz/de > 1)
    end do
  end subroutine shape_by_steps

  pure subroutine shape_by_tangent(logs, truncated, de, status)
    real(dp), intent(in) :: logs(:)
    logical, intent(in) :: truncated
    real(dp), intent(inout) :: de
    integer, intent(out) :: status
    type(sums) :: at
    real(dp) :: last
    integer :: step

    status = ok
    do step = 1, 200
      at = sums_at(logs, de, truncated)
      last = de
      de = tangent(de, at%dz - de, at%slope)
      if (abs(de/last - 1) < shape_tolerance) return
    end do
    status = no_convergence
  end subroutine shape_by_tangent

  !> The three equations for XO at a given shape. Each is the relative excess of DY over DE.
  pure subroutine likelihood_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual
    real(dp), allocatable :: power(:)

    allocate (power, source=log1p(v)/de)
    power = exp(power - maxval(power))
    residual = (1 - size(v)*sum(power/(1 + v))/(sum(1/(1 + v))*sum(power)))/de - 1
  end subroutine likelihood_equation

  pure subroutine mean_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual
    type(sums) :: at
    real(dp) :: z
    integer :: status

    at = sums_at(log1p(v), de, .false.)
    ! Where Gamma never falls that low, VGAMMA leaves z at the minimum, which gives the right sign.
    call vgamma((1 + sum(v)/size(v))/exp(at%log_s), 1.0_dp, z, status)
    residual = (z - 1)/de - 1
  end subroutine mean_equation

  pure subroutine log_mean_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual
    type(sums) :: at

    at = sums_at(log1p(v), de, .false.)
    residual = (at%log_s - sum(log1p(v))/size(v))/(euler*de) - 1
  end subroutine log_mean_equation

  !> The same three, with the shape solved again at each XO.
  pure subroutine free_likelihood_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual

    call shape_by_steps(log1p(v), .false., de)
    call likelihood_equation(v, de, residual)
  end subroutine free_likelihood_equation

  pure subroutine free_mean_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual

    call shape_by_steps(log1p(v), .false., de)
    call mean_equation(v, de, residual)
    residual = merge(-residual, -1.0_dp, de > 1)
  end subroutine free_mean_equation

  pure subroutine free_log_mean_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual

    call shape_by_steps(log1p(v), .false., de)
    call log_mean_equation(v, de, residual)
  end subroutine free_log_mean_equation

  pure subroutine set_scale(x, ss, fit)
    real(dp), intent(in) :: x(:), ss
    type(fitted), intent(inout) :: fit
    type(sums) :: at

    if (fit%status /= ok) return
    at = sums_at(log(ss*(x - fit%xo)), fit%shape, .false.)
    fit%s = ss*exp(at%log_s)
  end subroutine set_scale

  pure type(fitted) function pexge(x, xs, ss, ds) result(fit)
    real(dp), intent(in) :: x(:), xs, ss, ds

    fit = start_bounded_fit(x, 3, xs, ss)
    if (abs(ss) /= 1 .or. abs(ds) /= 1) fit%status = bad_sign
    if (fit%status /= ok) return
    fit%shape = ds/2
    call find_bound(x, xs, ss, 0.5_dp, bound_tolerance, free_likelihood_equation, fit)
    if (fit%at_observation .and. ds < 0) then
      fit%status = no_solution
    else if (fit%at_observation) then
      fit%fallback = by_mean
      call find_bound(x, xs, ss, 0.5_dp, bound_tolerance, free_mean_equation, fit)
      ! A search that ends on the false root DE = 1 has found nothing.
      if (fit%at_observation .or. fit%shape >= 2 .or. abs(fit%shape - 1) < 1.0e-3_dp) then
        fit%fallback = by_log_mean
        call find_bound(x, xs, ss, 0.5_dp, bound_tolerance, free_log_mean_equation, fit)
      end if
    end if
    call set_scale(x, ss, fit)
  end function pexge

  pure type(fitted) function pexgef(x, xs, ss, de) result(fit)
    real(dp), intent(in) :: x(:), xs, ss, de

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
      call find_bound(x, xs, ss, 0.5_dp, shape_tolerance, likelihood_equation, fit)
    else if (de < 2) then
      fit%fallback = by_mean
      call find_bound(x, xs, ss, 0.5_dp, shape_tolerance, mean_equation, fit)
    else
      fit%fallback = by_log_mean
      call find_bound(x, xs, ss, 0.5_dp, shape_tolerance, log_mean_equation, fit)
    end if
    call set_scale(x, ss, fit)
  end function pexgef

  pure type(fitted) function pexgep(x, xo, ss, ds) result(fit)
    real(dp), intent(in) :: x(:), xo, ss, ds

    fit = start_bounded_fit(x, 2, xo, ss)
    if (abs(ss) /= 1 .or. abs(ds) /= 1) fit%status = bad_sign
    if (.not. finite(xo)) fit%status = bad_location
    if (fit%status /= ok) return
    fit%shape = ds
    call shape_by_tangent(log((x - xo)/(fit%xm - xo)), .false., fit%shape, fit%status)
    call set_scale(x, ss, fit)
  end function pexgep

  pure type(fitted) function pexget(x, xo, xh) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    fit = truncated_fit(x, xo, xh, .false.)
  end function pexget

  !> The solver of PEXGEJ.
  pure type(fitted) function pexget_by_tangent(x, xo, xh) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    fit = truncated_fit(x, xo, xh, .true.)
  end function pexget_by_tangent

  pure type(fitted) function truncated_fit(x, xo, xh, by_tangent) result(fit)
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
end module orstom_genexp_fit
