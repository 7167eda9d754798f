!> Nodes and weights for the posterior of location and scale at a given shape, flat in the location
!> and in the logarithm of the scale.
!>
!> The coordinates are the log-odds of two probabilities: that below a low anchor, and that above a
!> high one. The anchors are the sample's extremes, so every point keeps the sample in the law's
!> support, and a density that is infinite at its bound cancels against the Jacobian.
module quadrature
  use families, only: bounded_form, log_likelihood, quantile, tails_at
  use kernel_codes, only: law_size
  use pyhydro_kinds, only: dp, infinity
  implicit none(type, external)
  private
  public :: slice_at_shape

  !> A sample in units that put the anchors at 0 and 1.
  type, public :: anchored_sample
    integer :: family
    !> The published location is the law's bound.
    logical :: bounded
    !> An anchor is a held location, an exact value, or else the end of an interval.
    logical :: held(2), exact(2)
    !> The sorted exact values, without those that are anchors.
    real(dp), allocatable :: x(:), intervals(:, :), weights(:)
  end type anchored_sample

contains

  !> The standard variate of an anchor, from its coordinate.
  pure real(dp) function variate(s, side, odds, k) result(z)
    type(anchored_sample), intent(in) :: s
    integer, intent(in) :: side
    real(dp), intent(in) :: odds, k
    real(dp) :: tails(2), form(law_size)

    z = 0
    if (.not. s%held(side)) then
      tails = 1/(1 + exp([-odds, odds]))
      z = quantile(s%family, merge(tails, tails(2:1:-1), side == 1), [k, 0.0_dp])
    else if (s%bounded) then
      form = bounded_form(s%family, [0.0_dp, 1.0_dp, k, 0.0_dp])
      z = form(1)
    end if
  end function variate

  !> A held anchor's coordinate is idle, and gets a normal density so that one rule serves.
  pure real(dp) function log_density(s, point, z, k) result(f)
    type(anchored_sample), intent(in) :: s
    real(dp), intent(in) :: point(2), z(2), k
    real(dp) :: form(law_size), low(2), high(2), part
    integer :: i

    f = -infinity
    if (.not. z(2) > z(1)) return
    form = [-z(1)/(z(2) - z(1)), 1/(z(2) - z(1)), k, 0.0_dp]
    call log_likelihood(s%family, s%x, form, f)
    do i = 1, 2
      if (s%held(i)) then
        f = f - point(i)**2/2
        cycle
      end if
      f = f - abs(point(i)) - 2*log(1 + exp(-abs(point(i))))
      if (s%exact(i)) cycle
      call log_likelihood(s%family, [i - 1.0_dp], form, part)
      f = f - part
    end do
    do i = 1, size(s%weights)
      low = tails_at(s%family, s%intervals(1, i), form)
      high = tails_at(s%family, s%intervals(2, i), form)
      f = f + s%weights(i)*log(merge(high(1) - low(1), low(2) - high(2), low(1) < 0.5_dp))
    end do
    if (.not. abs(f) <= huge(f)) f = -infinity
  end function log_density

  pure real(dp) function density_at(s, point, k) result(f)
    type(anchored_sample), intent(in) :: s
    real(dp), intent(in) :: point(2), k
    f = log_density(s, point, [variate(s, 1, point(1), k), variate(s, 2, point(2), k)], k)
  end function density_at

  !> Newton's method on differences. `root` is a Cholesky factor of the inverse curvature.
  pure subroutine find_mode(s, k, point, f, root)
    type(anchored_sample), intent(in) :: s
    real(dp), intent(in) :: k
    real(dp), intent(inout) :: point(2)
    real(dp), intent(out) :: f, root(2, 2)
    real(dp) :: width(2), ahead(2), behind(2), g(2), c(2), rho, step(2), next
    integer :: iteration, halving

    root = 0
    width = 0.05_dp
    f = density_at(s, point, k)
    do iteration = 1, 200
      ahead = [shifted(1, 0), shifted(0, 1)]
      behind = [shifted(-1, 0), shifted(0, -1)]
      rho = shifted(1, 1) + shifted(-1, -1) - sum(ahead + behind)
      if (.not. abs(rho) <= huge(f)) then
        width = width/4
        if (width(1) < 1.0e-7_dp) return
        cycle
      end if
      g = (ahead - behind)/(2*width)
      c = sqrt(max(abs(ahead + behind)/width**2, 1.0e-4_dp))
      rho = max(-0.9999_dp, min(0.9999_dp, rho/(2*product(width*c))))
      root(:, 1) = [1/c(1), rho/c(2)]/sqrt(1 - rho**2)
      root(2, 2) = 1/c(2)
      step = matmul(root, matmul(g, root))
      if (dot_product(g, step) < 1.0e-3_dp) return
      width = min(0.5_dp, 0.1_dp/c)
      step = step/max(1.0_dp, maxval(abs(step)/(2 + abs(point)/2)))
      do halving = 1, 12
        next = density_at(s, point + step, k)
        if (next > f) exit
        step = step/2
      end do
      if (.not. next > f) return
      point = point + step
      f = next
    end do

  contains

    pure real(dp) function shifted(i, j)
      integer, intent(in) :: i, j
      shifted = density_at(s, point + [i, j]*width, k) - f
    end function shifted
  end subroutine find_mode

  !> Carries a product rule, given in standard deviations, to the posterior at the shape k.
  !> Gives each node's log-density times the volume's Jacobian, and its location and scale.
  pure subroutine slice_at_shape(s, k, low_rule, high_rule, log_mass, location, scale)
    type(anchored_sample), intent(in) :: s
    real(dp), intent(in) :: k, low_rule(:), high_rule(:)
    real(dp), intent(out) :: log_mass(:, :), location(:, :), scale(:, :)
    real(dp) :: mode(2), point(2), root(2, 2), z(2), f
    integer :: i, j

    log_mass = -infinity
    location = 0
    scale = 1
    mode = merge(0.0_dp, -log(size(s%x) + sum(s%weights) + 2), s%held)
    do i = 1, 40
      if (density_at(s, mode, k) > -huge(f)) exit
      mode = merge(0.0_dp, mode + 0.5_dp, s%held)
    end do
    call find_mode(s, k, mode, f, root)
    if (.not. root(1, 1) > 0) return
    do j = 1, size(low_rule)
      z(1) = variate(s, 1, mode(1) + root(1, 1)*low_rule(j), k)
      do i = 1, size(high_rule)
        point = mode + matmul(root, [low_rule(j), high_rule(i)])
        z(2) = variate(s, 2, point(2), k)
        f = log_density(s, point, z, k)
        if (f < -huge(f)) cycle
        log_mass(i, j) = f + log(root(1, 1)*root(2, 2))
        scale(i, j) = 1/(z(2) - z(1))
        location(i, j) = -z(1)*scale(i, j)
      end do
    end do
  end subroutine slice_at_shape
end module quadrature
