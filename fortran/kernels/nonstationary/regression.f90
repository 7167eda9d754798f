!> A power family whose location and log-scale are linear in covariates: Coles (2001), chapter 6.
!> theta holds the location's coefficients, then the log-scale's, then the shape.
module regressions
  use density_terms, only: terms, block_size
  use elementary, only: log1p
  use joint_sampler, only: posterior_law
  use kernel_codes, only: pareto => family_pareto, logistic => family_logistic
  use kinds, only: dp, infinity
  use power_family, only: power_terms
  use prior_densities, only: log_prior, excluded
  use special, only: log_curvature
  implicit none(type, external)
  private
  public :: log_likelihood, log_hazard

  type, public :: regression
    integer :: family
    !> The first `split` columns of a design are the location's, and the others the log-scale's.
    integer :: split
    !> Equal limits hold the shape.
    real(dp) :: shapes(2)
    real(dp), allocatable :: y(:), design(:, :)
  end type regression

  !> A point is theta without a held shape. Priors are for offset + matmul(map, point).
  type, public, extends(posterior_law) :: regression_posterior
    type(regression) :: model
    real(dp), allocatable :: map(:, :), offset(:), prior_values(:, :)
    integer, allocatable :: priors(:)
  contains
    procedure :: log_density
  end type regression_posterior

contains

  pure subroutine standardise(split, design, y, theta, z, log_scale, by_scale)
    integer, intent(in) :: split
    real(dp), intent(in) :: design(:, :), y(:), theta(:)
    real(dp), intent(out) :: z(:), log_scale(:), by_scale(:)
    integer :: j

    z = y
    log_scale = 0
    do j = 1, split
      z = z - theta(j)*design(:, j)
    end do
    do j = split + 1, size(design, 2)
      log_scale = log_scale + theta(j)*design(:, j)
    end do
    by_scale = exp(-log_scale)
    z = z*by_scale
  end subroutine standardise

  !> The chain rule, from the derivatives of each row's term in z and k to those in theta.
  pure subroutine add_derivatives(split, design, z, by_scale, t, g, h)
    integer, intent(in) :: split
    real(dp), intent(in) :: design(:, :), z(:), by_scale(:)
    type(terms), intent(in) :: t
    real(dp), intent(inout) :: g(:), h(:, :)
    real(dp) :: slope(block_size), row(block_size)
    integer :: i, j, n, last

    n = size(z)
    last = size(g)
    do j = 1, last - 1
      slope(:n) = -design(:, j)*merge(by_scale, z, j <= split)
      g(j) = g(j) + sum(t%z(:n)*slope(:n))
      h(j, last) = h(j, last) + sum(t%zk(:n)*slope(:n))
      do i = j, last - 1
        if (i <= split) then
          row(:n) = t%zz(:n)*by_scale
        else
          row(:n) = t%zz(:n)*z + t%z(:n)
        end if
        h(j, i) = h(j, i) - sum(row(:n)*design(:, i)*slope(:n))
      end do
      h(j + 1:, j) = h(j, j + 1:)
    end do
    g(last) = g(last) + sum(t%k(:n))
    h(last, last) = h(last, last) + sum(t%kk(:n))
  end subroutine add_derivatives

  pure subroutine log_likelihood(m, theta, f, g, h)
    type(regression), intent(in) :: m
    real(dp), intent(in) :: theta(:)
    real(dp), intent(out) :: f
    real(dp), intent(out), optional :: g(:), h(:, :)
    real(dp) :: z(block_size), log_scale(block_size), by_scale(block_size), k, total
    type(terms) :: t
    integer :: first, last, n

    f = -infinity
    k = theta(size(theta))
    if (k < m%shapes(1) .or. k > m%shapes(2)) return
    total = 0
    if (present(g)) then
      g = 0
      h = 0
      g(m%split + 1:size(g) - 1) = -sum(m%design(:, m%split + 1:), 1)
    end if
    do first = 1, size(m%y), block_size
      last = min(size(m%y), first + block_size - 1)
      n = last - first + 1
      call standardise(m%split, m%design(first:last, :), m%y(first:last), theta, z(:n), &
                       log_scale(:n), by_scale(:n))
      if (.not. all(k*z(:n) < 1)) return
      call power_terms(m%family, n, z, k, present(g), t)
      total = total + sum(t%l(:n) - log_scale(:n))
      if (present(g)) then
        call add_derivatives(m%split, m%design(first:last, :), z(:n), by_scale(:n), t, g, h)
      end if
    end do
    if (abs(total) <= huge(f)) f = total
  end subroutine log_likelihood

  !> One row's hazard: minus the logarithm of its probability of staying below z, or for the Pareto
  !> law its probability of passing z.
  pure subroutine hazard_terms(family, z, k, i, t)
    integer, intent(in) :: family, i
    real(dp), intent(in) :: z, k
    type(terms), intent(inout) :: t
    real(dp) :: l(0:2), e, wz, wk, wkk, first, second

    l = log_curvature(-k*z)
    e = exp(k*z**2*l(0) - z)
    wz = 1/(1 - k*z)
    wk = z**2*(k*z*l(1) - l(0))
    wkk = z**3*(2*l(1) - k*z*l(2))
    t%l(i) = merge(log1p(e), e, family == logistic)
    first = -merge(e/(1 + e), e, family == logistic)
    second = merge(e/(1 + e)**2, e, family == logistic)
    if (k*z >= 1 .or. (family == pareto .and. z < 0)) then
      t%l(i) = merge(0.0_dp, merge(1.0_dp, infinity, family == pareto), z > 0)
      first = 0
      second = 0
      wz = 0
      wk = 0
      wkk = 0
    end if
    t%z(i) = first*wz
    t%zz(i) = (second + first*k)*wz**2
    t%k(i) = first*wk
    t%zk(i) = (second*wk + first*z*wz)*wz
    t%kk(i) = second*wk**2 + first*wkk
  end subroutine hazard_terms

  !> The logarithm of the summed hazard of a level over the rows of `at`, and its derivatives.
  pure subroutine log_hazard(m, at, level, theta, c, g, h)
    type(regression), intent(in) :: m
    real(dp), intent(in) :: at(:, :), level, theta(:)
    real(dp), intent(out) :: c, g(:), h(:, :)
    real(dp) :: z(block_size), log_scale(block_size), by_scale(block_size)
    type(terms) :: t
    integer :: first, last, n, i

    c = 0
    g = 0
    h = 0
    do first = 1, size(at, 1), block_size
      last = min(size(at, 1), first + block_size - 1)
      n = last - first + 1
      call standardise(m%split, at(first:last, :), spread(level, 1, n), theta, z(:n), &
                       log_scale(:n), by_scale(:n))
      do i = 1, n
        call hazard_terms(m%family, z(i), theta(size(theta)), i, t)
      end do
      c = c + sum(t%l(:n))
      call add_derivatives(m%split, at(first:last, :), z(:n), by_scale(:n), t, g, h)
    end do
    g = g/c
    do i = 1, size(g)
      h(:, i) = h(:, i)/c - g*g(i)
    end do
    c = log(c)
  end subroutine log_hazard

  pure real(dp) function log_density(self, point) result(f)
    class(regression_posterior), intent(in) :: self
    real(dp), intent(in) :: point(:)
    real(dp) :: theta(size(self%model%design, 2) + 1)
    integer :: j

    theta = self%model%shapes(1)
    theta(:size(point)) = point
    call log_likelihood(self%model, theta, f)
    do j = 1, size(point)
      f = f + log_prior(self%priors(j), self%prior_values(:, j), &
                        self%offset(j) + dot_product(self%map(j, :), point))
    end do
    if (.not. f > excluded/2) f = -infinity
  end function log_density
end module regressions
