!> A power family whose location and log-scale are linear in covariates: Coles (2001), chapter 6.
!> The rate of peaks may be log-linear in covariates too, as a Poisson process.
!> theta holds the location's coefficients, then the log-scale's, then the rate's, then the shape.
module regressions
  use density_terms, only: terms, block_size
  use pyhydro_elementary, only: log1p
  use joint_sampler, only: posterior_law
  use kernel_codes, only: pareto => family_pareto, logistic => family_logistic
  use pyhydro_kinds, only: dp, infinity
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
    !> A row for each spell of the watch: the peaks that the sample's own rate would give, those
    !> that came, and then the design of the rate. A constant rate has no design.
    real(dp), allocatable :: watch(:, :)
  end type regression

  integer, parameter :: expected = 1, counted = 2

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
    do j = 1, size(design, 2)
      slope(:n) = -design(:, j)*merge(by_scale, z, j <= split)
      g(j) = g(j) + sum(t%z(:n)*slope(:n))
      h(j, last) = h(j, last) + sum(t%zk(:n)*slope(:n))
      do i = j, size(design, 2)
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

  !> Adds what the counts of peaks gain in log-likelihood over the best constant rate.
  pure subroutine add_counts(m, theta, f, g, h)
    type(regression), intent(in) :: m
    real(dp), intent(in) :: theta(:)
    real(dp), intent(inout) :: f
    real(dp), intent(inout), optional :: g(:), h(:, :)
    real(dp) :: log_rate(size(m%watch, 1)), mean(size(m%watch, 1)), peaks
    integer :: before, i, j

    before = size(m%design, 2)
    associate (x => m%watch(:, counted + 1:), counts => m%watch(:, counted))
      log_rate = matmul(x, theta(before + 1:size(theta) - 1))
      mean = m%watch(:, expected)*exp(log_rate)
      peaks = sum(counts)
      f = f + sum(counts*log_rate - mean) + peaks*(1 - log(peaks/sum(m%watch(:, expected))))
      if (.not. present(g)) return
      do j = 1, size(x, 2)
        g(before + j) = sum((counts - mean)*x(:, j))
        do i = 1, size(x, 2)
          h(before + i, before + j) = -sum(mean*x(:, i)*x(:, j))
        end do
      end do
    end associate
  end subroutine add_counts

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
      g(m%split + 1:size(m%design, 2)) = -sum(m%design(:, m%split + 1:), 1)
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
    if (size(m%watch, 2) > counted) call add_counts(m, theta, total, g, h)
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

  pure subroutine weigh(t, weights)
    type(terms), intent(inout) :: t
    real(dp), intent(in) :: weights(:)

    associate (n => size(weights))
      t%l(:n) = t%l(:n)*weights
      t%z(:n) = t%z(:n)*weights
      t%k(:n) = t%k(:n)*weights
      t%zz(:n) = t%zz(:n)*weights
      t%zk(:n) = t%zk(:n)*weights
      t%kk(:n) = t%kk(:n)*weights
    end associate
  end subroutine weigh

  !> The rate's part in the derivatives of hazards that have been weighed by it.
  pure subroutine add_rate_derivatives(m, at, z, by_scale, t, g, h)
    type(regression), intent(in) :: m
    real(dp), intent(in) :: at(:, :), z(:), by_scale(:)
    type(terms), intent(in) :: t
    real(dp), intent(inout) :: g(:), h(:, :)
    real(dp) :: mixed(size(g)), unused(size(g), size(g))
    type(terms) :: by_covariate
    integer :: before, j

    before = size(m%design, 2)
    do j = before + 1, size(at, 2)
      by_covariate = t
      call weigh(by_covariate, at(:, j))
      mixed = 0
      unused = 0
      call add_derivatives(m%split, at(:, :before), z, by_scale, by_covariate, mixed, unused)
      h(:, j) = h(:, j) + mixed
      h(j, :) = h(j, :) + mixed
      associate (hazards => by_covariate%l(:size(z)), rates => h(before + 1:size(at, 2), j))
        g(j) = g(j) + sum(hazards)
        rates = rates + matmul(hazards, at(:, before + 1:))
      end associate
    end do
  end subroutine add_rate_derivatives

  !> The logarithm of the summed hazard of a level over the rows of `at`, and its derivatives.
  !> `at` has the columns of the design, and then those of the rate.
  pure subroutine log_hazard(m, at, level, theta, c, g, h)
    type(regression), intent(in) :: m
    real(dp), intent(in) :: at(:, :), level, theta(:)
    real(dp), intent(out) :: c, g(:), h(:, :)
    real(dp) :: z(block_size), log_scale(block_size), by_scale(block_size)
    type(terms) :: t
    integer :: first, last, n, i, d

    d = size(m%design, 2)
    c = 0
    g = 0
    h = 0
    do first = 1, size(at, 1), block_size
      last = min(size(at, 1), first + block_size - 1)
      n = last - first + 1
      call standardise(m%split, at(first:last, :d), spread(level, 1, n), theta, z(:n), &
                       log_scale(:n), by_scale(:n))
      do i = 1, n
        call hazard_terms(m%family, z(i), theta(size(theta)), i, t)
      end do
      if (size(at, 2) > d) then
        call weigh(t, exp(matmul(at(first:last, d + 1:), theta(d + 1:size(at, 2)))))
        call add_rate_derivatives(m, at(first:last, :), z(:n), by_scale(:n), t, g, h)
      end if
      c = c + sum(t%l(:n))
      call add_derivatives(m%split, at(first:last, :d), z(:n), by_scale(:n), t, g, h)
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
    real(dp) :: theta(size(self%model%design, 2) + size(self%model%watch, 2) - counted + 1)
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
