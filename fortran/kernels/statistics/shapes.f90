!> Shapes from L-moment ratios, where there is no closed form.
module lmoment_shapes
  use pyhydro_elementary, only: expm1
  use pyhydro_kinds, only: dp, not_a_number
  implicit none(type, external)
  private
  public :: hosking_gev_shape, gev_shape

  real(dp), parameter :: log2 = log(2.0_dp), log3 = log(3.0_dp)

contains

  !> Hosking's approximation, as HYDRO 3 has it: good to 0.001 between -0.5 and 0.5.
  elemental real(dp) function hosking_gev_shape(tau3) result(k)
    real(dp), intent(in) :: tau3
    real(dp) :: w

    w = 2/(3 + tau3) - log2/log3
    k = w*(7.8590_dp + 2.9554_dp*w)
    ! No law has |tau3| = 1.
    if (.not. abs(tau3) < 1 - 1.0e-12_dp) k = not_a_number
  end function hosking_gev_shape

  !> The approximation where it is good, and elsewhere the root of
  !> (1 + tau3)/2 = (2**-k - 3**-k)/(1 - 2**-k), whose logarithm is nearly straight in k.
  elemental real(dp) function gev_shape(tau3) result(k)
    real(dp), intent(in) :: tau3
    real(dp) :: a, b, step
    integer :: iteration

    k = hosking_gev_shape(tau3)
    if (.not. abs(k) > 0.5_dp) return
    do iteration = 1, 30
      a = expm1(k*log2)
      b = expm1(k*(log3 - log2))
      step = (log(b/((1 + b)*a)) - log((1 + tau3)/2))/((log3 - log2)/b - log2*(1 + a)/a)
      k = k - step
      if (abs(step) < 1.0e-13_dp) exit
    end do
  end function gev_shape
end module lmoment_shapes
