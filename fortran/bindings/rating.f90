!> A law with errors of rating: see `rating_errors`. The arguments from `family` to `prior_values`
!> are those of `likelihood`. x is sorted; a NaN in it, or an interval of no weight, has no group.
module rating
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: rated_densities, rated_sweeps

contains

  !> Each point's log-density, and its law in published form.
  subroutine rated_densities(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                             prior_values, n, x, x_group, c, intervals, weights, interval_group, &
                             logarithmic, ng, factor_prior, factor_values, tilts, pivoted, pivot, &
                             for_mode, weigh, d, m, points, f, params)
    !f2py threadsafe
    use problems, only: describe, load, published
    use rating_errors, only: rated_sample, add_groups
    integer, intent(in) :: family, sense, np, na, prior(np), n, c, ng, d, m
    logical, intent(in) :: bounded, held(np), logarithmic, pivoted, for_mode, weigh
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), factor_values(na, ng), points(d, m)
    integer, intent(in) :: x_group(n), interval_group(c), factor_prior(ng)
    real(dp), intent(in) :: tilts(ng), pivot
    real(dp), intent(out) :: f(m), params(np, m)
    type(rated_sample) :: s
    integer :: j

    s = rated_sample(describe(family, sense, bounded, held, given, lowest, highest, prior, &
                              prior_values), null(), logarithmic, for_mode, factor_prior, &
                     factor_values, tilts, pivoted, pivot)
    call load(s%whole, x, intervals, weights)
    call add_groups(s, x, x_group, intervals, weights, interval_group)
    f = 0
    do j = 1, m
      if (weigh) f(j) = s%log_density(points(:, j))
      params(:, j) = published(s%whole, s%law_at(points(:, j)))
    end do
  end subroutine rated_densities

  subroutine rated_sweeps(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                          prior_values, n, x, x_group, c, intervals, weights, interval_group, &
                          logarithmic, ng, factor_prior, factor_values, tilts, pivoted, pivot, d, &
                          centre, root, nu, m, fresh, steps, exponential, u, chain, taken)
    !f2py threadsafe
    use joint_sampler, only: run_sweeps
    use problems, only: describe, load
    use rating_errors, only: rated_sample, add_groups
    integer, intent(in) :: family, sense, np, na, prior(np), n, c, ng, d, m
    logical, intent(in) :: bounded, held(np), logarithmic, pivoted
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), factor_values(na, ng)
    integer, intent(in) :: x_group(n), interval_group(c), factor_prior(ng)
    real(dp), intent(in) :: tilts(ng), pivot
    real(dp), intent(in) :: centre(d), root(d, d), nu, fresh(d, m), steps(d, m), exponential(2, m)
    real(dp), intent(inout) :: u(d)
    real(dp), intent(out) :: chain(d, m)
    integer, intent(out) :: taken(2)
    type(rated_sample) :: s

    s = rated_sample(describe(family, sense, bounded, held, given, lowest, highest, prior, &
                              prior_values), null(), logarithmic, .false., factor_prior, &
                     factor_values, tilts, pivoted, pivot)
    call load(s%whole, x, intervals, weights)
    call add_groups(s, x, x_group, intervals, weights, interval_group)
    call run_sweeps(s, centre, root, nu, fresh, steps, exponential, u, chain, taken)
  end subroutine rated_sweeps
end module rating
