!> The complete gamma function's inverse and derivatives: Brunet-Moret, 12.8.3 to 12.8.6.
!> Departure: arguments stop at a million, since the recurrences cost a step for each unit.
module pyhydro_orstom_gamma_function
  use pyhydro_elementary, only: finite, positive
  use pyhydro_inversion, only: step_search, search_above, search_between, advance, tangent, &
                               most_steps
  use pyhydro_kinds, only: dp, euler
  use pyhydro_status, only: ok, bad_value, bad_sign, no_solution, no_convergence, out_of_range
  implicit none
  private
  public :: vgamma, psi, vpsi, psipr

  real(dp), parameter :: lowest_z = 1.461632145_dp, lowest_gamma = 0.8856031944_dp
  real(dp), parameter :: largest_z = 1.0e6_dp
  integer, parameter :: intervals = 250
  !> Only the index of the next statement.
  integer :: r
  !> The quadrature's nodes: two Gauss points in each of the intervals of (0, 1).
  real(dp), parameter :: nodes(*) = [(2*r - 1 - 1/sqrt(3.0_dp), 2*r - 1 + 1/sqrt(3.0_dp), &
                                      r=1, intervals)]/(2*intervals)
  real(dp), parameter :: log_nodes(*) = log(nodes)
  !> The weight of each node, over the 1 - t that both integrands have.
  real(dp), parameter :: weights(*) = 1/((1 - nodes)*size(nodes))

contains

  !> The z with Gamma(z) = g: below the function's minimum if `side` is -1, above it if +1.
  elemental subroutine vgamma(g, side, z, status)
    real(dp), intent(in) :: g, side
    real(dp), intent(out) :: z
    integer, intent(out) :: status
    type(step_search) :: search
    real(dp) :: residual
    integer :: step

    z = lowest_z
    status = ok
    if (g < lowest_gamma) status = no_solution
    if (.not. finite(g)) status = bad_value
    if (abs(side) /= 1) status = bad_sign
    if (status /= ok) return
    search = search_above(lowest_z, 2.0_dp)
    if (side < 0) search = search_between(0.0_dp, lowest_z, 1.0_dp)
    do step = 1, most_steps
      z = search%x
      residual = log_gamma(z) - log(g)
      if (abs(residual) < 1.0e-7_dp .or. search%exhausted) return
      call advance(search, side*residual < 0)
    end do
    status = no_convergence
  end subroutine vgamma

  elemental integer function argument_status(z) result(status)
    real(dp), intent(in) :: z

    status = ok
    if (.not. (z >= 1.0e-150_dp .and. z <= largest_z)) status = out_of_range
    if (.not. (z <= 0 .or. z > 0)) status = bad_value
  end function argument_status

  !> The logarithmic derivative of Gamma, by quadrature on [1, 2) and recurrence outside it.
  elemental subroutine psi(z, y, status)
    real(dp), intent(in) :: z
    real(dp), intent(out) :: y
    integer, intent(out) :: status
    real(dp) :: fraction
    integer :: i

    y = 0
    status = argument_status(z)
    if (status /= ok) return
    fraction = z - int(z)
    y = sum(weights*(1 - exp(fraction*log_nodes))) - euler
    if (z < 1) y = y - 1/z
    do i = 1, int(z) - 1
      y = y + 1/(fraction + i)
    end do
  end subroutine psi

  !> The derivative of psi, by quadrature on [2, 3) and recurrence outside it.
  elemental subroutine psipr(z, y, status)
    real(dp), intent(in) :: z
    real(dp), intent(out) :: y
    integer, intent(out) :: status
    real(dp) :: fraction
    integer :: i

    y = 0
    status = argument_status(z)
    if (status /= ok) return
    fraction = z - int(z)
    y = -sum(weights*log_nodes*exp((fraction + 1)*log_nodes))
    do i = int(z), 1
      y = y + 1/(fraction + i)**2
    end do
    do i = 2, int(z) - 1
      y = y - 1/(fraction + i)**2
    end do
  end subroutine psipr

  !> The z with psi(z) = y, by the tangent.
  elemental subroutine vpsi(y, z, status)
    real(dp), intent(in) :: y
    real(dp), intent(out) :: z
    integer, intent(out) :: status
    real(dp) :: reached, slope
    integer :: step

    z = 1
    status = bad_value
    if (.not. finite(y)) return
    z = exp(y) + 0.5_dp
    if (y < -2) z = -1/(y + euler)
    do step = 1, 100
      call psi(z, reached, status)
      if (status /= ok .or. abs(reached - y) < 1.0e-7_dp*max(1.0_dp, -y)) return
      call psipr(z, slope, status)
      if (.not. positive(slope)) exit
      z = tangent(z, reached - y, slope)
    end do
    status = no_convergence
  end subroutine vpsi
end module pyhydro_orstom_gamma_function
