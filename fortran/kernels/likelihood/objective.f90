!> The function that a problem maximises or samples, and its derivatives.
module objectives
  use families, only: bounded_form, density_form, shape_jacobian, log_likelihood, from_bound, &
                      tails_at
  use kernel_codes, only: law_size, beta => family_beta, flat => prior_flat
  use pyhydro_kinds, only: dp, infinity
  use prior_densities, only: log_prior, excluded
  use problems, only: problem, free, move, published
  implicit none(type, external)
  private
  public :: admissible, objective, differentiate, log_posterior

contains

  !> The form in which the density is written, with a held bound of the beta law kept exact.
  pure function form_at(p, theta) result(form)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    real(dp) :: form(law_size)

    form = density_form(p%family, theta)
    if (p%family == beta) form(:2) = merge(p%held_at(:2), form(:2), p%held(:2))
  end function form_at

  !> A strongly skewed law on a held bound: its exact values are measured from that bound.
  pure logical function anchored(p, theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    anchored = p%bounded .and. p%held(1) .and. p%family /= beta .and. abs(theta(3)) > 0.7_dp
  end function anchored

  !> What has no analytic derivatives: intervals, priors, and the exact values if `with_values`.
  pure real(dp) function side_terms(p, theta, with_values) result(f)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    logical, intent(in) :: with_values
    real(dp) :: form(law_size), low(2), high(2)
    integer :: i

    f = 0
    if (with_values) f = from_bound(p%family, p%x - p%held_at(1), theta)
    form = form_at(p, theta)
    do i = 1, size(p%weights)
      low = tails_at(p%family, p%intervals(1, i), form)
      high = tails_at(p%family, p%intervals(2, i), form)
      f = f + p%weights(i)*log(merge(high(1) - low(1), low(2) - high(2), low(1) < 0.5_dp))
    end do
    if (all(p%prior == flat)) return
    form = published(p, theta)
    do i = 1, law_size
      f = f + log_prior(p%prior(i), p%prior_values(:, i), form(i))
    end do
  end function side_terms

  pure logical function admissible(p, theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)

    admissible = all(abs(theta) <= huge(theta)) .and. theta(2) > 0 .and. &
                 all(theta >= p%lowest .and. theta <= p%highest .or. p%held)
  end function admissible

  !> The log-likelihood of the standardised sample, plus the log-priors.
  pure real(dp) function objective(p, theta) result(f)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)

    f = -infinity
    if (.not. admissible(p, theta)) return
    f = 0
    if (.not. anchored(p, theta)) call log_likelihood(p%family, p%x, form_at(p, theta), f)
    if (f > -huge(f)) f = f + side_terms(p, theta, anchored(p, theta))
    if (.not. abs(f) <= huge(f)) f = -infinity
  end function objective

  !> The posterior density of the free working parameters. One without a prior is flat in its
  !> working form; a prior is a density for the published form, hence the Jacobian.
  pure real(dp) function log_posterior(p, theta) result(f)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    real(dp) :: form(law_size)

    f = objective(p, theta)
    if (f < excluded/2) f = -infinity
    if (.not. p%bounded .or. f < -huge(f)) return
    form = bounded_form(p%family, theta)
    if (p%prior(2) /= flat) f = f + log(abs(form(2))/theta(2))
    if (p%prior(3) /= flat) f = f + log(shape_jacobian(p%family, theta(3)))
    if (p%prior(4) /= flat) f = f + log(shape_jacobian(p%family, theta(4)))
  end function log_posterior

  !> The objective with its derivatives along `move`. Those of the exact values are analytic.
  !> Constraints, intervals and priors are smooth beside them, and go by differences.
  pure subroutine differentiate(p, theta, f, g, h)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    real(dp), intent(out) :: f, g(law_size), h(law_size, law_size)
    real(dp) :: jacobian(law_size + 1, law_size), curvatures(law_size + 1, law_size, law_size)
    real(dp) :: outer(law_size + 1), width
    integer :: i, attempt

    f = -infinity
    if (.not. admissible(p, theta)) return
    call log_likelihood(p%family, p%x(:merge(0, size(p%x), anchored(p, theta))), &
                        form_at(p, theta), f, g, h)
    if (f < -huge(f)) return
    if (p%solved == 0 .and. size(p%weights) == 0 .and. all(p%prior == flat) .and. &
        p%family /= beta .and. .not. (p%bounded .and. any(p%held(:2)))) return
    f = f + side_terms(p, theta, anchored(p, theta))
    if (.not. abs(f) <= huge(f)) f = -infinity
    if (f < -huge(f)) return
    width = 1.0e-4_dp
    do attempt = 1, 3
      call differences(p, theta, width, jacobian, curvatures)
      if (all(abs(curvatures) <= huge(f))) exit
      width = width/30
    end do
    outer = [g, 1.0_dp]
    g = matmul(outer, jacobian)
    h = matmul(transpose(jacobian(:law_size, :)), matmul(h, jacobian(:law_size, :)))
    do i = 1, law_size
      h(:, i) = h(:, i) + matmul(outer, curvatures(:, :, i))
    end do
  end subroutine differentiate

  !> Central differences of `displacement` in the free directions.
  pure subroutine differences(p, theta, width, jacobian, curvatures)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size), width
    real(dp), intent(out) :: jacobian(law_size + 1, law_size)
    real(dp), intent(out) :: curvatures(law_size + 1, law_size, law_size)
    real(dp) :: e(law_size, law_size), ahead(law_size + 1, law_size), behind(law_size + 1, law_size)
    real(dp) :: here(law_size + 1)
    logical :: moves(law_size)
    integer :: i, j

    moves = free(p)
    jacobian = 0
    curvatures = 0
    e = 0
    here = displacement(p, theta, e(:, 1))
    do i = 1, law_size
      if (.not. moves(i)) cycle
      e(i, i) = width
      if (i > 2 .and. p%bounded .and. (any(p%held(:2)) .or. p%family == beta)) then
        e(i, i) = width*min(1.0_dp, abs(theta(i)))
      end if
      ahead(:, i) = displacement(p, theta, e(:, i)) - here
      behind(:, i) = displacement(p, theta, -e(:, i)) - here
      jacobian(:, i) = (ahead(:, i) - behind(:, i))/(2*e(i, i))
      curvatures(:, i, i) = (ahead(:, i) + behind(:, i))/e(i, i)**2
      do j = 1, i - 1
        if (.not. moves(j)) cycle
        curvatures(:, i, j) = (displacement(p, theta, e(:, i) + e(:, j)) - 2*here &
                               + displacement(p, theta, -e(:, i) - e(:, j)) - ahead(:, i) &
                               - behind(:, i) - ahead(:, j) - behind(:, j))/(2*e(i, i)*e(j, j))
        curvatures(:, j, i) = curvatures(:, i, j)
      end do
    end do
  end subroutine differences

  !> Where a step leads in the local units of the density, and the side terms there.
  pure function displacement(p, theta, step)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size), step(law_size)
    real(dp) :: displacement(law_size + 1), moved(law_size), from(law_size), to(law_size)

    moved = move(p, theta, step)
    from = form_at(p, theta)
    to = form_at(p, moved)
    displacement = [(to(1) - from(1))/from(2), log(to(2)/from(2)), to(3:), &
                    side_terms(p, moved, anchored(p, theta))]
  end function displacement
end module objectives
