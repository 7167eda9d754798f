!> The error of the station skew, and the grids behind Cohn's confidence limits.
module skew_weighting
  use pyhydro_kinds, only: dp, infinity
  use moment_covariance, only: covariance, grid, least_skew
  implicit none(type, external)
  private
  public :: skew_error, nested_grids

  type, public :: perception
    !> The distinct pairs of thresholds, and the years that have each.
    real(dp), allocatable :: thresholds(:, :), counts(:)
    !> The multiple test found low outliers, so the record counts as complete.
    logical :: tested
  end type perception

contains

  !> The mean square error of the skew of a complete sample: Bulletin 17B, equation 6.
  pure real(dp) function complete_error(n, skew)
    real(dp), intent(in) :: n, skew
    real(dp) :: a, b, g

    g = abs(skew)
    a = merge(-0.33_dp + 0.08_dp*g, -0.52_dp + 0.3_dp*g, g <= 0.9_dp)
    b = merge(0.94_dp - 0.26_dp*g, 0.55_dp, g <= 1.5_dp)
    complete_error = 10**(a - b*log10(n/10))
  end function complete_error

  !> Near zero skew PeakFQ's weight is negative, and so extrapolates. That is kept.
  pure subroutine skew_variance(theta, thresholds, counts, variance, solved)
    real(dp), intent(in) :: theta(3), thresholds(:, :), counts(:)
    real(dp), intent(out) :: variance
    logical, intent(out) :: solved
    real(dp) :: left(3, 3), right(3, 3), w
    logical :: too

    if (abs(theta(3)) > least_skew) then
      call covariance(theta, thresholds, counts, left, solved)
      variance = left(3, 3)
    else
      call covariance([theta(:2), -least_skew], thresholds, counts, left, solved)
      call covariance([theta(:2), least_skew], thresholds, counts, right, too)
      w = (theta(3) - least_skew)/(2*least_skew)
      variance = w*left(3, 3) + (1 - w)*right(3, 3)
      solved = solved .and. too
    end if
  end subroutine skew_variance

  pure subroutine skew_error(p, theta, mse, solved)
    type(perception), intent(in) :: p
    real(dp), intent(in) :: theta(3)
    real(dp), intent(out) :: mse
    logical, intent(out) :: solved
    real(dp) :: n, actual, complete
    logical :: too

    solved = .true.
    mse = complete_error(sum(p%counts), theta(3))
    if (p%tested) return
    n = min(sum(p%counts), 150.0_dp)
    call skew_variance(theta, p%thresholds, p%counts, actual, solved)
    call skew_variance(theta, reshape([-infinity, infinity], [2, 1]), [n], complete, too)
    mse = complete_error(n, theta(3))*actual/complete
    solved = solved .and. too
  end subroutine skew_error

  !> The grid around theta. `regional_mse` is infinite for a station skew; if not `weighted`, the
  !> regional skew stands alone.
  pure subroutine grid_at(p, theta, regional_mse, weighted, points, weights, solved)
    type(perception), intent(in) :: p
    real(dp), intent(in) :: theta(3), regional_mse
    logical, intent(in) :: weighted
    real(dp), intent(out) :: points(3, 8), weights(8)
    logical, intent(out) :: solved
    real(dp) :: clipped(3), sigma(3, 3), mse, w
    logical :: too

    clipped = [theta(:2), max(-1.5_dp, min(1.5_dp, theta(3)))]
    call covariance(clipped, p%thresholds, p%counts, sigma, solved)
    if (regional_mse <= huge(w)) then
      w = 0
      if (weighted) then
        call skew_error(p, clipped, mse, too)
        solved = solved .and. too
        w = regional_mse/(regional_mse + mse)
      end if
      sigma(3, :) = w*sigma(3, :)
      sigma(:, 3) = w*sigma(:, 3)
      sigma(3, 3) = sigma(3, 3) + max((1 - w)**2*regional_mse, 1.0e-20_dp)
    end if
    call grid(theta, sigma, points, weights)
  end subroutine grid_at

  !> Grid 0 lies around theta, and grid i around its point i.
  pure subroutine nested_grids(p, theta, regional_mse, weighted, points, weights, solved)
    type(perception), intent(in) :: p
    real(dp), intent(in) :: theta(3), regional_mse
    logical, intent(in) :: weighted
    real(dp), intent(out) :: points(3, 8, 0:8), weights(8, 0:8)
    logical, intent(out) :: solved
    real(dp) :: centre(3)
    logical :: each(0:8)
    integer :: i

    centre = theta
    do i = 0, 8
      call grid_at(p, centre, regional_mse, weighted, points(:, :, i), weights(:, i), each(i))
      centre = points(:, min(i + 1, 8), 0)
    end do
    solved = all(each)
  end subroutine nested_grids
end module skew_weighting
