!> Rain over several durations: see `duration_scaling`. There are m = 6 working parameters.
module idf
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: scale_durations, yearly_derivatives

contains

  subroutine scale_durations(d, minutes, n, intensities, m, lowest, highest, prior_mean, &
                             prior_precision, start, p, f, status)
    !f2py threadsafe
    use duration_scaling, only: rain_surface, best_scaling
    integer, intent(in) :: d, n, m
    real(dp), intent(in) :: minutes(d), intensities(d, n), lowest(m), highest(m)
    real(dp), intent(in) :: prior_mean, prior_precision, start(m)
    real(dp), intent(out) :: p(m), f
    integer, intent(out) :: status

    p = start
    call best_scaling(rain_surface(minutes, intensities, lowest, highest, prior_mean, &
                                   prior_precision), p, f, status)
  end subroutine scale_durations

  !> The log-likelihood, the gradient of each year's part of it, and its Hessian.
  subroutine yearly_derivatives(d, minutes, n, intensities, m, p, f, g, h)
    !f2py threadsafe
    use duration_scaling, only: year_derivatives
    integer, intent(in) :: d, n, m
    real(dp), intent(in) :: minutes(d), intensities(d, n), p(m)
    real(dp), intent(out) :: f, g(m, n), h(m, m)
    real(dp) :: year_f, year_h(m, m)
    integer :: year

    f = 0
    h = 0
    do year = 1, n
      call year_derivatives(minutes, intensities(:, year), p, year_f, g(:, year), year_h)
      f = f + year_f
      h = h + year_h
    end do
  end subroutine yearly_derivatives
end module idf
