!> The posterior of a law by quadrature, and the functions that weigh and use its nodes.
module posterior
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: slices, node_log_likelihoods, node_log_copulas, node_tails, node_quantiles, log_priors

contains

  !> See `quadrature`. x has one spare value at its end, and an interval may weigh nothing.
  subroutine slices(family, bounded, held, exact, n, x, c, intervals, weights, nk, shapes, ml, &
                    low_rule, mh, high_rule, log_mass, location, scale)
    !f2py threadsafe
    use quadrature, only: anchored_sample, slice_at_shape
    integer, intent(in) :: family, n, c, nk, ml, mh
    logical, intent(in) :: bounded, held(2), exact(2)
    real(dp), intent(in) :: x(n), intervals(2, c), weights(c), shapes(nk)
    real(dp), intent(in) :: low_rule(ml, nk), high_rule(mh, nk)
    real(dp), intent(out) :: log_mass(mh, ml, nk), location(mh, ml, nk), scale(mh, ml, nk)
    type(anchored_sample) :: s
    integer :: j, used

    used = merge(c, 0, any(weights /= 0))
    s = anchored_sample(family, bounded, held, exact, x(:n - 1), intervals(:, :used), &
                        weights(:used))
    do j = 1, nk
      call slice_at_shape(s, shapes(j), low_rule(:, j), high_rule(:, j), log_mass(:, :, j), &
                          location(:, :, j), scale(:, :, j))
    end do
  end subroutine slices

  !> The log-likelihood of the sorted values x at each of m nodes, given by their working
  !> parameters. It is minus infinity at a node whose support lacks a value.
  subroutine node_log_likelihoods(family, n, x, m, location, scale, shapes, f)
    !f2py threadsafe
    use families, only: log_likelihood
    integer, intent(in) :: family, n, m
    real(dp), intent(in) :: x(n), location(m), scale(m), shapes(m)
    real(dp), intent(out) :: f(m)
    integer :: j

    do j = 1, m
      call log_likelihood(family, x, [location(j), scale(j), shapes(j), 0.0_dp], f(j))
    end do
  end subroutine node_log_likelihoods

  !> The log-density of the copula of n floods at each of m GEVs. See `storm_copula`.
  subroutine node_log_copulas(n, x, means, variances, freedom, span, entries, table, m, location, &
                              scale, shapes, f)
    !f2py threadsafe
    use storm_copula, only: log_copulas
    integer, intent(in) :: n, entries, m
    real(dp), intent(in) :: x(n), means(n), variances(n), freedom, span(2), table(entries)
    real(dp), intent(in) :: location(m), scale(m), shapes(m)
    real(dp), intent(out) :: f(m)

    call log_copulas(x, means, variances, freedom, span, table, location, scale, shapes, f)
  end subroutine node_log_copulas

  !> The probability beyond each standard variate, each with its own working shape.
  subroutine node_tails(family, upper, m, z, shapes, tails)
    !f2py threadsafe
    use families, only: tails_at
    integer, intent(in) :: family, m
    logical, intent(in) :: upper
    real(dp), intent(in) :: z(m), shapes(m)
    real(dp), intent(out) :: tails(m)
    real(dp) :: both(2)
    integer :: j

    do j = 1, m
      both = tails_at(family, z(j), [0.0_dp, 1.0_dp, shapes(j), 0.0_dp])
      tails(j) = both(merge(2, 1, upper))
    end do
  end subroutine node_tails

  !> Its inverse. A node that repeats the one before it costs nothing.
  subroutine node_quantiles(family, upper, m, tails, shapes, z)
    !f2py threadsafe
    use families, only: quantile
    integer, intent(in) :: family, m
    logical, intent(in) :: upper
    real(dp), intent(in) :: tails(m), shapes(m)
    real(dp), intent(out) :: z(m)
    integer :: j, last

    do j = 1, m
      last = max(j - 1, 1)
      if (j > 1 .and. tails(j) == tails(last) .and. shapes(j) == shapes(last)) then
        z(j) = z(last)
      else
        z(j) = quantile(family, merge([1 - tails(j), tails(j)], [tails(j), 1 - tails(j)], upper), &
                        [shapes(j), 0.0_dp])
      end if
    end do
  end subroutine node_quantiles

  !> Up to a constant, and minus infinity outside the prior's support.
  subroutine log_priors(density, na, values, m, x, f)
    !f2py threadsafe
    use kernel_codes, only: prior_normal
    use pyhydro_kinds, only: infinity
    use prior_densities, only: log_prior, excluded
    integer, intent(in) :: density, na, m
    real(dp), intent(in) :: values(na), x(m)
    real(dp), intent(out) :: f(m)
    integer :: j

    do j = 1, m
      f(j) = log_prior(density, values, x(j))
      if (f(j) < excluded/2 .and. density /= prior_normal) f(j) = -infinity
    end do
  end subroutine log_priors
end module posterior
