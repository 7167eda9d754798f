!> The likelihood kernels, over arrays. The arguments from `family` to `prior_values` describe a
!> model of np parameters (see `problems`). A sample is its sorted exact values x, and intervals
!> with their weights. Parameters come and go in their published form.
module likelihood
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: maximise, curvature, displace, working_forms, profile_ends, metropolis, pivotal
  public :: posterior_densities, spaced_uniforms, pearson_tails, pearson_quantiles

contains

  !> A column of x for each sample, padded with NaN. `best` is the log-likelihood plus log-priors.
  subroutine maximise(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                      prior_values, n, m, x, c, intervals, weights, start, params, best, status)
    !f2py threadsafe
    use maximum, only: search => maximise
    use problems, only: problem, describe, load, working, published
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: n, m, c
    real(dp), intent(in) :: x(n, m), intervals(2, c), weights(c, m), start(np, m)
    real(dp), intent(out) :: params(np, m), best(m)
    integer, intent(out) :: status(m)
    type(problem) :: p
    real(dp) :: theta(np)
    integer :: j

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    do j = 1, m
      call load(p, x(:, j), intervals, weights(:, j))
      theta = working(p, start(:, j))
      call search(p, theta, best(j), status(j))
      params(:, j) = published(p, theta)
      best(j) = best(j) - size(p%x)*log(p%unit)
    end do
  end subroutine maximise

  !> The working parameters of the standardised sample, and the Hessian there in local units.
  subroutine curvature(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                       prior_values, n, x, c, intervals, weights, params, theta, hessian, &
                       pressed)
    !f2py threadsafe
    use objectives, only: differentiate
    use problems, only: problem, describe, load, closest
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: n, c
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), params(np)
    real(dp), intent(out) :: theta(np), hessian(np, np)
    logical, intent(out) :: pressed(np)
    type(problem) :: p
    real(dp) :: f, gradient(np)

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    call load(p, x, intervals, weights)
    theta = closest(p, params)
    hessian = 0
    call differentiate(p, theta, f, gradient, hessian)
    pressed = min(theta - p%lowest, p%highest - theta) < 1.0e-7_dp
  end subroutine curvature

  !> The parameters a step away. The location and the scale both move by multiples of the scale.
  subroutine displace(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                      prior_values, params, m, steps, moved)
    !f2py threadsafe
    use pyhydro_kinds, only: not_a_number
    use objectives, only: admissible
    use problems, only: problem, describe, working, complete, published
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: m
    real(dp), intent(in) :: params(np), steps(np, m)
    real(dp), intent(out) :: moved(np, m)
    type(problem) :: p
    real(dp) :: theta(np), trial(np)
    integer :: j

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    theta = working(p, params)
    do j = 1, m
      trial = complete(p, theta + steps(:, j)*[theta(2), theta(2), spread(1.0_dp, 1, np - 2)])
      moved(:, j) = merge(published(p, trial), not_a_number, admissible(p, trial))
    end do
  end subroutine displace

  subroutine working_forms(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                           prior_values, m, params, thetas)
    !f2py threadsafe
    use problems, only: problem, describe, working
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: m
    real(dp), intent(in) :: params(np, m)
    real(dp), intent(out) :: thetas(np, m)
    type(problem) :: p
    integer :: j

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    do j = 1, m
      thetas(:, j) = working(p, params(:, j))
    end do
  end subroutine working_forms

  !> Both ends of the interval of a `subject` (see `profile`), for the tails in each column of `at`.
  subroutine profile_ends(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                          prior_values, n, x, c, intervals, weights, params, subject, m, at, &
                          root, ends)
    !f2py threadsafe
    use problems, only: problem, describe, load, closest
    use profile, only: profile_interval
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: n, c, subject, m
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), params(np)
    real(dp), intent(in) :: at(2, m), root
    real(dp), intent(out) :: ends(2, m)
    type(problem) :: p
    integer :: j

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    call load(p, x, intervals, weights)
    do j = 1, m
      ends(:, j) = profile_interval(p, closest(p, params), subject, at(:, j), root)
    end do
  end subroutine profile_ends

  !> `theta` and `jumps` are the sampler's state, in the working form that `curvature` gives.
  subroutine metropolis(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                        prior_values, n, x, c, intervals, weights, length, cycles, normal, &
                        exponential, rule, theta, jumps, chain, rates)
    !f2py threadsafe
    use mcmc, only: run_cycles
    use problems, only: problem, describe, load
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: n, c, length, cycles
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), rule(4)
    real(dp), intent(in) :: normal(np, length, cycles), exponential(np, length, cycles)
    real(dp), intent(inout) :: theta(np), jumps(np)
    real(dp), intent(out) :: chain(np, length, cycles), rates(np, cycles)
    type(problem) :: p

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    call load(p, x, intervals, weights)
    call run_cycles(p, normal, exponential, rule, theta, jumps, chain, rates)
  end subroutine metropolis

  !> The density that `metropolis` samples, at points in the form that `working_forms` gives, and
  !> their published parameters.
  subroutine posterior_densities(family, sense, bounded, np, held, given, lowest, highest, prior, &
                                 na, prior_values, n, x, c, intervals, weights, m, thetas, f, &
                                 params)
    !f2py threadsafe
    use objectives, only: log_posterior
    use problems, only: problem, describe, load, complete, published
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: n, c, m
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), thetas(np, m)
    real(dp), intent(out) :: f(m), params(np, m)
    type(problem) :: p
    real(dp) :: theta(np)
    integer :: j

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    call load(p, x, intervals, weights)
    do j = 1, m
      theta = thetas(:, j)
      theta(:2) = [theta(1) - p%centre, theta(2)]/p%unit
      theta = complete(p, theta)
      f(j) = log_posterior(p, theta)
      params(:, j) = published(p, theta)
    end do
  end subroutine posterior_densities

  !> A sorted uniform sample for each column of n exponential variates (see `spacings`).
  subroutine spaced_uniforms(d, first, last, reach, nt, log_totals, m, scores, n, exponentials, u)
    !f2py threadsafe
    use spacings, only: sorted_uniforms
    integer, intent(in) :: d, nt, m, n, first(d), last(d)
    real(dp), intent(in) :: reach, log_totals(nt, d), scores(d, m), exponentials(n, m)
    real(dp), intent(out) :: u(n - 1, m)
    integer :: j

    do j = 1, m
      call sorted_uniforms(first, last, reach, log_totals, scores(:, j), exponentials(:, j), &
                           u(:, j))
    end do
  end subroutine spaced_uniforms

  subroutine pivotal(family, sense, bounded, np, held, given, lowest, highest, prior, na, &
                     prior_values, record, params, n, m, u, nt, table, draws)
    !f2py threadsafe
    use pivot, only: pivotal_draws
    use problems, only: problem, describe, working
    integer, intent(in) :: family, sense, np, na, prior(np)
    logical, intent(in) :: bounded, held(np)
    real(dp), intent(in) :: given(np), lowest(np), highest(np), prior_values(na, np)
    integer, intent(in) :: n, m, nt
    real(dp), intent(in) :: record(3), params(np), u(n, m), table(nt)
    real(dp), intent(out) :: draws(np, m)
    type(problem) :: p
    real(dp) :: theta(np)

    p = describe(family, sense, bounded, held, given, lowest, highest, prior, prior_values)
    theta = working(p, params)
    call pivotal_draws(p, record*[p%sense, 1.0_dp, p%sense], theta(3), u, table, draws)
  end subroutine pivotal

  subroutine pearson_tails(m, z, skew, tails)
    !f2py threadsafe
    use pearson_family, only: tails_at => pearson_tails
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m), skew(m)
    real(dp), intent(out) :: tails(2, m)
    integer :: j

    do j = 1, m
      tails(:, j) = tails_at(z(j), skew(j))
    end do
  end subroutine pearson_tails

  subroutine pearson_quantiles(m, scores, skew, z)
    !f2py threadsafe
    use pearson_family, only: quantiles => pearson_quantiles
    integer, intent(in) :: m
    real(dp), intent(in) :: scores(m), skew(m)
    real(dp), intent(out) :: z(m)
    integer :: j

    do j = 1, m
      call quantiles(1, scores(j:j), skew(j), z(j:j))
    end do
  end subroutine pearson_quantiles
end module likelihood
