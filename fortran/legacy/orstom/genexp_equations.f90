!> The likelihood's equations for the generalised exponential law, and those that stand in for
!> them: Brunet-Moret, 8.3 and 8.5. DE is the shape.
module pyhydro_orstom_genexp_equations
  use pyhydro_elementary, only: log1p, expm1
  use pyhydro_inversion, only: step_search, search_above, advance, tangent, most_steps
  use pyhydro_kinds, only: dp, euler
  use pyhydro_orstom_gamma_function, only: vgamma
  use pyhydro_status, only: ok, no_convergence
  implicit none
  private
  public :: sums, sums_at, shape_by_steps, shape_by_tangent
  public :: likelihood_equation, mean_equation, log_mean_equation
  public :: exact_likelihood_equation
  public :: free_likelihood_equation, free_mean_equation, free_log_mean_equation

  real(dp), parameter, public :: shape_tolerance = 1.0e-5_dp, bound_tolerance = 1.0e-6_dp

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

  !> The likelihood's equation with the shape solved to its last digits, to confirm a root.
  pure subroutine exact_likelihood_equation(v, de, residual)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual
    type(sums) :: at
    integer :: step

    call shape_by_steps(log1p(v), .false., de)
    do step = 1, 2
      at = sums_at(log1p(v), de, .false.)
      de = tangent(de, at%dz - de, at%slope)
    end do
    call likelihood_equation(v, de, residual)
  end subroutine exact_likelihood_equation
end module pyhydro_orstom_genexp_equations
