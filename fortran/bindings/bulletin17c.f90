!> Bulletin 17C, on the logarithms of the flows. theta is the mean, variance and skewness.
module bulletin17c
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: outlier_pvalues, moments, station_error, grids

contains

  subroutine outlier_pvalues(n, x, m, p)
    !f2py threadsafe
    use grubbs_beck, only: low_outlier_pvalues
    integer, intent(in) :: n, m
    real(dp), intent(in) :: x(n)
    real(dp), intent(out) :: p(m)
    call low_outlier_pvalues(x, p)
  end subroutine outlier_pvalues

  subroutine moments(n, x, c, intervals, counts, regional, share, theta, status)
    !f2py threadsafe
    use expected_moments, only: fit_moments
    integer, intent(in) :: n, c
    real(dp), intent(in) :: x(n), intervals(2, c), counts(c), regional, share
    real(dp), intent(out) :: theta(3)
    integer, intent(out) :: status
    call fit_moments(x, intervals, counts, regional, share, theta, status)
  end subroutine moments

  subroutine station_error(c, thresholds, counts, tested, theta, mse, information, solved)
    !f2py threadsafe
    use moment_covariance, only: skew_information
    use skew_weighting, only: perception, skew_error
    integer, intent(in) :: c
    real(dp), intent(in) :: thresholds(2, c), counts(c), theta(3)
    logical, intent(in) :: tested
    real(dp), intent(out) :: mse, information
    logical, intent(out) :: solved

    call skew_error(perception(thresholds, counts, tested), theta, mse, solved)
    information = skew_information(theta, thresholds, counts)
  end subroutine station_error

  subroutine grids(c, thresholds, counts, tested, theta, regional_mse, weighted, points, weights, &
                   solved)
    !f2py threadsafe
    use skew_weighting, only: perception, nested_grids
    integer, intent(in) :: c
    real(dp), intent(in) :: thresholds(2, c), counts(c), theta(3), regional_mse
    logical, intent(in) :: tested, weighted
    real(dp), intent(out) :: points(3, 8, 9), weights(8, 9)
    logical, intent(out) :: solved

    call nested_grids(perception(thresholds, counts, tested), theta, regional_mse, weighted, &
                      points, weights, solved)
  end subroutine grids
end module bulletin17c
