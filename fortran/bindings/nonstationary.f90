!> Laws with covariates: see `regressions`. A model is its family, split, shapes, design and watch.
!> The watch has w - 2 columns for the rate, so theta has d + w - 1 elements.
module nonstationary
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: regress, hessian, hold_level, value_slopes, regression_densities, regression_sweeps

contains

  !> A column of y for each sample. Unless `thorough`, the first regular maximum is taken.
  subroutine regress(family, split, shapes, n, d, design, c, w, watch, m, y, thorough, theta, &
                     best, status)
    !f2py threadsafe
    use regression_search, only: best_maximum
    use regressions, only: regression
    integer, intent(in) :: family, split, n, d, c, w, m
    real(dp), intent(in) :: shapes(2), design(n, d), watch(c, w), y(n, m)
    logical, intent(in) :: thorough
    real(dp), intent(out) :: theta(d + w - 1, m), best(m)
    integer, intent(out) :: status(m)
    type(regression) :: model
    integer :: j

    model = regression(family, split, shapes, y(:, 1), design, watch)
    do j = 1, m
      model%y = y(:, j)
      call best_maximum(model, thorough, theta(:, j), best(j), status(j))
    end do
  end subroutine regress

  subroutine hessian(family, split, shapes, n, d, design, c, w, watch, y, theta, f, h)
    !f2py threadsafe
    use regressions, only: regression, log_likelihood
    integer, intent(in) :: family, split, n, d, c, w
    real(dp), intent(in) :: shapes(2), design(n, d), watch(c, w), y(n), theta(d + w - 1)
    real(dp), intent(out) :: f, h(d + w - 1, d + w - 1)
    real(dp) :: g(d + w - 1)

    h = 0
    call log_likelihood(regression(family, split, shapes, y, design, watch), theta, f, g, h)
  end subroutine hessian

  subroutine hold_level(family, split, shapes, n, d, design, c, w, watch, y, m, at, level, goal, &
                        stiffness, start, first_multiplier, theta, multiplier, f, h, normal, status)
    !f2py threadsafe
    use regression_search, only: constraint, maximum_at_level
    use regressions, only: regression
    integer, intent(in) :: family, split, n, d, c, w, m
    real(dp), intent(in) :: shapes(2), design(n, d), watch(c, w), y(n), at(m, d + w - 2)
    real(dp), intent(in) :: level, goal, stiffness, start(d + w - 1), first_multiplier
    real(dp), intent(out) :: theta(d + w - 1), multiplier, f, h(d + w - 1, d + w - 1)
    real(dp), intent(out) :: normal(d + w - 1)
    integer, intent(out) :: status
    type(constraint) :: held

    held = constraint(at, level, goal, stiffness, first_multiplier)
    theta = start
    call maximum_at_level(regression(family, split, shapes, y, design, watch), held, theta, f, h, &
                          normal, status)
    multiplier = held%multiplier
  end subroutine hold_level

  !> Columns of the log-density's derivatives: in z, twice in z, and in z and the shape.
  subroutine value_slopes(family, n, z, k, slopes)
    !f2py threadsafe
    use density_terms, only: terms
    use power_family, only: power_terms
    integer, intent(in) :: family, n
    real(dp), intent(in) :: z(n), k
    real(dp), intent(out) :: slopes(n, 3)
    type(terms) :: t
    integer :: i

    do i = 1, n
      call power_terms(family, 1, z(i:i), k, .true., t)
      slopes(i, :) = [t%z(1), t%zz(1), t%zk(1)]
    end do
  end subroutine value_slopes

  subroutine regression_densities(family, split, shapes, n, d, design, c, w, watch, y, np, map, &
                                  offset, priors, na, prior_values, m, points, f)
    !f2py threadsafe
    use regressions, only: regression, regression_posterior
    integer, intent(in) :: family, split, n, d, c, w, np, priors(np), na, m
    real(dp), intent(in) :: shapes(2), design(n, d), watch(c, w), y(n), map(np, np), offset(np)
    real(dp), intent(in) :: prior_values(na, np), points(np, m)
    real(dp), intent(out) :: f(m)
    type(regression_posterior) :: law
    integer :: j

    law = regression_posterior(regression(family, split, shapes, y, design, watch), map, offset, &
                               prior_values, priors)
    do j = 1, m
      f(j) = law%log_density(points(:, j))
    end do
  end subroutine regression_densities

  subroutine regression_sweeps(family, split, shapes, n, d, design, c, w, watch, y, np, map, &
                               offset, priors, na, prior_values, centre, root, nu, m, fresh, &
                               steps, exponential, u, chain, taken)
    !f2py threadsafe
    use joint_sampler, only: run_sweeps
    use regressions, only: regression, regression_posterior
    integer, intent(in) :: family, split, n, d, c, w, np, priors(np), na, m
    real(dp), intent(in) :: shapes(2), design(n, d), watch(c, w), y(n), map(np, np), offset(np)
    real(dp), intent(in) :: prior_values(na, np), centre(np), root(np, np), nu
    real(dp), intent(in) :: fresh(np, m), steps(np, m), exponential(2, m)
    real(dp), intent(inout) :: u(np)
    real(dp), intent(out) :: chain(np, m)
    integer, intent(out) :: taken(2)
    type(regression_posterior) :: law

    law = regression_posterior(regression(family, split, shapes, y, design, watch), map, offset, &
                               prior_values, priors)
    call run_sweeps(law, centre, root, nu, fresh, steps, exponential, u, chain, taken)
  end subroutine regression_sweeps
end module nonstationary
