!> The likelihood families behind one interface.
!>
!> A law has four working parameters, theta = (location, scale, k, m). The laws that are published
!> with a bound for location are searched in a form that stays regular as that bound recedes:
!> Pearson III by mean, deviation and skewness; beta by mean, deviation, 1/sqrt(p) and 1/sqrt(q);
!> Galton and the generalised exponential as power families.
module families
  use beta_family, only: beta_terms, beta_quantile
  use density_terms, only: terms, block_size
  use kernel_codes, only: law_size, pareto => family_pareto, galton => family_galton, &
                          pearson => family_pearson, beta => family_beta, poisson => family_poisson
  use pyhydro_kinds, only: dp, infinity
  use pearson_family, only: pearson_terms, pearson_tails, pearson_quantiles
  use power_family, only: power_terms, power_tails, base_quantile, from_base
  use special, only: beta_tails
  implicit none(type, external)
  private
  public :: bounded_form, working_form, shape_jacobian, density_form
  public :: log_likelihood, from_bound, tails_at, quantile, base_variate, standard_quantiles

contains

  !> From working parameters to (bound, signed scale, shapes).
  pure function bounded_form(family, theta) result(published)
    integer, intent(in) :: family
    real(dp), intent(in) :: theta(law_size)
    real(dp) :: published(law_size), p, q, width

    associate (location => theta(1), scale => theta(2), k => theta(3))
      select case (family)
      case (pearson)
        published = [location - 2*scale/k, scale*k/2, 4/k**2, 0.0_dp]
      case (beta)
        p = 1/k**2
        q = 1/theta(4)**2
        width = scale*(p + q)*sqrt(p + q + 1)*k*theta(4)
        published = [location - width*p/(p + q), width, p, q]
      case default
        published = [location + scale/k, -scale/k, merge(-k, k, family == galton), 0.0_dp]
      end select
    end associate
  end function bounded_form

  pure function working_form(family, published) result(theta)
    integer, intent(in) :: family
    real(dp), intent(in) :: published(law_size)
    real(dp) :: theta(law_size), unit(law_size)

    theta = [0.0_dp, 1.0_dp, published(3), 0.0_dp]
    select case (family)
    case (pearson)
      theta(3) = sign(2/sqrt(published(3)), published(2))
    case (beta)
      theta(3:) = 1/sqrt(published(3:))
    case (galton)
      theta(3) = -published(3)
    case default
      continue
    end select
    unit = bounded_form(family, theta)
    theta(2) = published(2)/unit(2)
    theta(1) = published(1) - theta(2)*unit(1)
  end function working_form

  !> |d(published shape)/dk| in the bounded form, up to a constant.
  elemental real(dp) function shape_jacobian(family, k)
    integer, intent(in) :: family
    real(dp), intent(in) :: k

    shape_jacobian = 1
    if (family == pearson .or. family == beta) shape_jacobian = 1/abs(k)**3
  end function shape_jacobian

  !> The parameters in which the family's density and its derivatives are written.
  pure function density_form(family, theta) result(form)
    integer, intent(in) :: family
    real(dp), intent(in) :: theta(law_size)
    real(dp) :: form(law_size)

    form = theta
    if (family == beta) form = bounded_form(family, theta)
  end function density_form

  !> Whether the two extreme standardised values lie in the support.
  pure logical function supported(family, z, k)
    integer, intent(in) :: family
    real(dp), intent(in) :: z(2), k

    select case (family)
    case (pearson)
      supported = all(k*z > -2)
    case (beta)
      supported = all(z > 0 .and. z < 1)
    case (pareto)
      supported = all(k*z < 1 .and. z >= 0)
    case default
      supported = all(k*z < 1)
    end select
  end function supported

  !> The log-likelihood of the sorted values x at `form` = density_form(theta). The derivatives are
  !> in local units: the location counted in scales, the logarithm of the scale, and the shapes.
  pure subroutine log_likelihood(family, x, form, f, gradient, hessian)
    integer, intent(in) :: family
    real(dp), intent(in), contiguous :: x(:)
    real(dp), intent(in) :: form(law_size)
    real(dp), intent(out) :: f
    real(dp), intent(out), optional :: gradient(law_size), hessian(law_size, law_size)
    type(terms) :: t
    real(dp) :: z(block_size), g(law_size), h(law_size, law_size), total
    integer :: first, n, i

    f = 0
    g = 0
    h = 0
    if (family == poisson) then
      f = sum(x)*log(form(2)) - size(x)*form(2)
      g(2) = sum(x) - size(x)*form(2)
      h(2, 2) = -size(x)*form(2)
    else if (size(x) > 0) then
      f = -infinity
      if (.not. supported(family, ([x(1), x(size(x))] - form(1))*(1/form(2)), form(3))) return
      total = -size(x)*log(form(2))
      g(2) = -size(x)
      do first = 1, size(x), block_size
        n = min(block_size, size(x) - first + 1)
        z(:n) = (x(first:first + n - 1) - form(1))*(1/form(2))
        select case (family)
        case (pearson)
          call pearson_terms(n, z, form(3), present(gradient), t)
        case (beta)
          call beta_terms(n, z, form(3), form(4), present(gradient), t)
        case default
          call power_terms(family, n, z, form(3), present(gradient), t)
        end select
        !$omp simd reduction(+:total)
        do i = 1, n
          total = total + t%l(i)
        end do
        if (present(gradient)) call add_derivatives(n, z, t, family == beta, g, h)
      end do
      f = total
    end if
    if (.not. abs(f) <= huge(f)) f = -infinity
    if (.not. present(gradient)) return
    do i = 1, 3
      h(i + 1:, i) = h(i, i + 1:)
    end do
    gradient = g
    hessian = h
  end subroutine log_likelihood

  !> The same log-likelihood from the distances to the law's bound. It keeps the digits of values
  !> very near that bound, which a J-shaped law has in plenty. Not for the beta family.
  pure real(dp) function from_bound(family, distances, theta) result(f)
    integer, intent(in) :: family
    real(dp), intent(in) :: distances(:), theta(law_size)
    real(dp), allocatable :: logs(:)
    real(dp) :: form(law_size)

    f = -infinity
    form = bounded_form(family, theta)
    if (.not. all(distances*form(2) > 0)) return
    allocate (logs, source=log(distances/form(2)))
    if (family == pearson) then
      f = (form(3) - 1)*sum(logs) - sum(distances)/form(2) &
          - size(logs)*log_gamma(form(3)) - size(logs)*log(abs(form(2)))
    else
      call log_likelihood(family, -logs/theta(3), [0.0_dp, 1.0_dp, 0.0_dp, 0.0_dp], f)
      f = f - sum(logs) - size(logs)*log(theta(2))
    end if
  end function from_bound

  pure subroutine add_derivatives(n, z, t, two_shapes, g, h)
    integer, intent(in) :: n
    real(dp), intent(in) :: z(n)
    type(terms), intent(in) :: t
    logical, intent(in) :: two_shapes
    real(dp), intent(inout) :: g(law_size), h(law_size, law_size)
    real(dp) :: a0, a1, b0, b1, b2, c0, d0, d1, e0
    integer :: i

    a0 = 0
    a1 = 0
    b0 = 0
    b1 = 0
    b2 = 0
    c0 = 0
    d0 = 0
    d1 = 0
    e0 = 0
    !$omp simd reduction(+:a0, a1, b0, b1, b2, c0, d0, d1, e0)
    do i = 1, n
      a0 = a0 + t%z(i)
      a1 = a1 + t%z(i)*z(i)
      b0 = b0 + t%zz(i)
      b1 = b1 + t%zz(i)*z(i)
      b2 = b2 + t%zz(i)*z(i)**2
      c0 = c0 + t%k(i)
      d0 = d0 + t%zk(i)
      d1 = d1 + t%zk(i)*z(i)
      e0 = e0 + t%kk(i)
    end do
    g(:3) = g(:3) + [-a0, -a1, c0]
    h(1, :3) = h(1, :3) + [b0, a0 + b1, -d0]
    h(2, 2:3) = h(2, 2:3) + [a1 + b2, -d1]
    h(3, 3) = h(3, 3) + e0
    if (.not. two_shapes) return
    g(4) = g(4) + sum(t%m(:n))
    h(:, 4) = h(:, 4) + [-sum(t%zm(:n)), -sum(t%zm(:n)*z), sum(t%km(:n)), sum(t%mm(:n))]
  end subroutine add_derivatives

  !> The probabilities below and above x, at `form` = density_form(theta).
  pure function tails_at(family, x, form) result(tails)
    integer, intent(in) :: family
    real(dp), intent(in) :: x, form(law_size)
    real(dp) :: tails(2), z

    z = (x - form(1))/form(2)
    if (abs(z) > huge(z)) then
      tails = merge([0, 1], [1, 0], z < 0)
    else if (family == pearson) then
      tails = pearson_tails(z, form(3))
    else if (family == beta) then
      tails = beta_tails(form(3), form(4), z)
    else
      tails = power_tails(family, z, form(3))
    end if
  end function tails_at

  !> The part of a quantile that does not depend on the shape.
  pure real(dp) function base_variate(family, tails)
    integer, intent(in) :: family
    real(dp), intent(in) :: tails(2)
    base_variate = base_quantile(merge(galton, family, family == pearson), tails)
  end function base_variate

  pure subroutine standard_quantiles(family, n, y, k, z)
    integer, intent(in) :: family, n
    real(dp), intent(in) :: y(n), k
    real(dp), intent(out) :: z(n)

    if (family == pearson) then
      call pearson_quantiles(n, y, k, z)
    else
      call from_base(n, y, k, z)
    end if
  end subroutine standard_quantiles

  !> The quantile of the law with working location 0 and scale 1.
  pure real(dp) function quantile(family, tails, shapes)
    integer, intent(in) :: family
    real(dp), intent(in) :: tails(2), shapes(2)
    real(dp) :: form(law_size), z(1)

    if (family == beta) then
      form = bounded_form(family, [0.0_dp, 1.0_dp, shapes])
      quantile = form(1) + form(2)*beta_quantile(form(3), form(4), tails)
    else
      call standard_quantiles(family, 1, [base_variate(family, tails)], shapes(1), z)
      quantile = z(1)
    end if
  end function quantile
end module families
