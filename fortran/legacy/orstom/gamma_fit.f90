!> Fits of the incomplete gamma law: Brunet-Moret, 7.3, 7.5 and 12.4.
!> Departures in PGAMAT: the tolerance on the mean logarithm SL is relative to at least 0.01,
!> since SL may be zero; and the second loop hands back to the first after one doubling or halving
!> without a change of sign, since far along the tangent it may never meet one.
module pyhydro_orstom_gamma_fit
  use pyhydro_bound_search, only: find_bound, confirm_root
  use pyhydro_elementary, only: finite, log1p, positive
  use pyhydro_inversion, only: step_search, search_above, advance, most_steps
  use pyhydro_kinds, only: dp, euler
  use pyhydro_orstom_arguments, only: orstom_fit, start_bounded_fit, start_truncated_fit, set_mass
  use pyhydro_orstom_gamma, only: reduced_gamma, largest_shape
  use pyhydro_orstom_gamma_function, only: psi
  use pyhydro_status, only: ok, bad_location, no_solution, no_convergence, by_variance
  implicit none
  private
  public :: pgama, pgamap, pgamat

  real(dp), parameter :: tolerance = 1.0e-4_dp
  !> FGAMA's absolute error would pass the tolerance in a tail smaller than this.
  real(dp), parameter :: thinnest_tail = 5.0e-4_dp

  !> The truncated law at one point (a = 1/s, GC), with the threshold as unit.
  type :: expectation
    real(dp) :: beyond, yx, yl, slope
  end type expectation

contains

  !> The logarithm of the arithmetic mean over the geometric one, for distances 1 + v.
  pure real(dp) function log_ratio_of_means(v) result(y)
    real(dp), intent(in) :: v(:)
    y = log1p(sum(v)/size(v)) - sum(log1p(v))/size(v)
  end function log_ratio_of_means

  !> GZ, the shape that the likelihood's derivative in XO gives, for distances 1 + v.
  pure real(dp) function shape_from_inverses(v) result(gz)
    real(dp), intent(in) :: v(:)
    real(dp) :: mean, z_less_one

    mean = sum(v)/size(v)
    z_less_one = sum((v - mean)**2/(1 + v))/(size(v)*(1 + mean))
    gz = 1 + 1/z_less_one
  end function shape_from_inverses

  !> The two approximate solutions of log(GC) - psi(GC) = y in 7.3, for distances 1 + v.
  pure real(dp) function shape_from_means(v) result(gc)
    real(dp), intent(in) :: v(:)
    real(dp) :: y

    y = log_ratio_of_means(v)
    if (y <= euler) then
      gc = 0.5000876_dp/y + 0.1648852_dp - 0.0544274_dp*y
    else
      gc = (8.898919_dp/y + 9.059950_dp + 0.9775373_dp*y)/(17.79728_dp + 11.968477_dp*y + y**2)
    end if
  end function shape_from_means

  pure subroutine likelihood_equation(v, gc, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: gc
    real(dp), intent(out) :: residual

    gc = shape_from_means(v)
    residual = 1 - shape_from_inverses(v)/gc
  end subroutine likelihood_equation

  !> The same with Thom's root for the shape, which unlike the paper's is exact for large shapes.
  pure subroutine exact_likelihood_equation(v, gc, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: gc
    real(dp), intent(out) :: residual
    real(dp) :: y

    y = log_ratio_of_means(v)
    gc = (1 + sqrt(1 + 4*y/3))/(4*y)
    residual = 1 - shape_from_inverses(v)/gc
  end subroutine exact_likelihood_equation

  pure subroutine variance_equation(v, gc, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: gc
    real(dp), intent(out) :: residual
    real(dp) :: mean

    mean = sum(v)/size(v)
    gc = shape_from_means(v)
    residual = (size(v) - 1)*(1 + mean)**2/sum((v - mean)**2)/gc - 1
  end subroutine variance_equation

  pure type(orstom_fit) function pgama(x, xs, listed) result(fit)
    real(dp), intent(in) :: x(:), xs
    logical, intent(in) :: listed

    fit = start_bounded_fit(x, 3, xs, 1.0_dp)
    if (fit%status /= ok) return
    call find_bound(x, xs, 1.0_dp, 0.5_dp, tolerance, listed, likelihood_equation, fit)
    if (fit%at_observation) then
      fit%fallback = by_variance
      call find_bound(x, xs, 1.0_dp, 0.5_dp, tolerance, listed, variance_equation, fit)
    end if
    call confirm_root(x, 1.0_dp, exact_likelihood_equation, fit)
    fit%s = (fit%xm - fit%xo)/fit%shape
  end function pgama

  pure type(orstom_fit) function pgamap(x, xo) result(fit)
    real(dp), intent(in) :: x(:), xo

    fit = start_bounded_fit(x, 2, xo, 1.0_dp)
    if (.not. finite(xo)) fit%status = bad_location
    if (fit%status /= ok) return
    fit%shape = shape_from_means((x - minval(x))/(minval(x) - xo))
    fit%s = (fit%xm - xo)/fit%shape
  end function pgamap

  !> Alternates the two loops of 12.4.8 until one point satisfies both.
  pure type(orstom_fit) function pgamat(x, xo, xh) result(fit)
    real(dp), intent(in) :: x(:), xo, xh
    type(expectation) :: here
    real(dp), allocatable :: kept(:)
    real(dp) :: sx, sl, a, gc, log_tolerance
    integer :: round

    call start_truncated_fit(x, xo, xh, fit, kept)
    if (fit%status /= ok) return
    kept = kept/(xh - xo)
    sx = sum(kept)/size(kept)
    sl = sum(log(kept))/size(kept)
    log_tolerance = tolerance*max(abs(sl + log(xh - xo)), 0.01_dp)
    call moment_start((x - xo)/(xh - xo), a, gc)
    do round = 1, 200
      call match_mean(sx, gc, a, here)
      if (here%beyond < thinnest_tail .or. gc >= largest_shape .or. gc < 1.0e-3_dp) then
        fit%status = no_solution
        return
      end if
      if (abs(here%yl - sl) < log_tolerance) then
        fit%shape = gc
        fit%s = (xh - xo)/a
        call set_mass(fit, size(kept)/real(size(x), dp), here%beyond)
        return
      end if
      call match_log_mean(sl, log_tolerance, here%slope, gc, a)
    end do
    fit%status = no_convergence
  end function pgamat

  !> The moment ratios of 7.4, or an exponential law where they give no positive shape.
  pure subroutine moment_start(distance, a, gc)
    real(dp), intent(in) :: distance(:)
    real(dp), intent(out) :: a, gc
    real(dp) :: r2, r3

    r2 = sum(distance**2)/sum(distance)
    r3 = sum(distance**3)/sum(distance**2)
    gc = (2*r2 - r3)/(r3 - r2)
    if (.not. (gc > 0.05_dp .and. gc < largest_shape)) gc = 1
    a = (gc + 1)/r2
  end subroutine moment_start

  !> First loop: at constant shape, the `a` whose mean above the threshold is SX.
  pure subroutine match_mean(sx, gc, a, here)
    real(dp), intent(in) :: sx, gc
    real(dp), intent(inout) :: a
    type(expectation), intent(out) :: here
    type(step_search) :: search
    integer :: step

    search = search_above(0.0_dp, a)
    do step = 1, most_steps
      a = search%x
      here = expected(a, gc)
      if (abs(log(here%yx/sx)) < tolerance .or. search%exhausted) exit
      call advance(search, here%yx > sx .and. here%beyond >= thinnest_tail)
    end do
  end subroutine match_mean

  !> Second loop: along the tangent to the curve of constant mean, the shape that gives SL.
  pure subroutine match_log_mean(sl, log_tolerance, slope, gc, a)
    real(dp), intent(in) :: sl, log_tolerance, slope
    real(dp), intent(inout) :: gc, a
    type(step_search) :: search
    type(expectation) :: here
    real(dp) :: intercept
    integer :: step

    intercept = a - slope*gc
    search = search_above(0.0_dp, gc)
    do step = 1, most_steps
      gc = search%x
      if (.not. positive(intercept + slope*gc)) exit
      a = intercept + slope*gc
      here = expected(a, gc)
      if (here%beyond < thinnest_tail .or. gc >= largest_shape) exit
      if (abs(here%yl - sl) < log_tolerance .or. search%exhausted) exit
      call advance(search, here%yl < sl)
      if (step > 1 .and. .not. search%bracketed) exit
    end do
  end subroutine match_log_mean

  pure type(expectation) function expected(a, gc) result(here)
    real(dp), intent(in) :: a, gc
    real(dp) :: hazard, term, su, digamma
    integer :: r, status

    here = expectation(0.0_dp, 1.0_dp, 0.0_dp, 0.0_dp)
    ! Past u = 20 the alternating series SU has lost the digits that the tolerance needs.
    if (gc >= largest_shape .or. a > 20) return
    here%beyond = 1 - reduced_gamma(a, gc, listed=.false.)
    if (here%beyond <= 0) return
    term = exp(gc*log(a) - log_gamma(gc))
    hazard = term*exp(-a)/here%beyond
    su = 0
    do r = 0, 200
      su = su + term/(gc + r)*(log(a) - 1/(gc + r))
      term = -term*a/(r + 1)
      if (r > a .and. abs(term) < 1.0e-14_dp) exit
    end do
    call psi(gc, digamma, status)
    here%yx = (gc + hazard)/a
    here%yl = (digamma - su)/here%beyond - log(a)
    here%slope = (1 - hazard*here%yl)/(here%yx - hazard*(gc - a + hazard)/a)
  end function expected
end module pyhydro_orstom_gamma_fit
