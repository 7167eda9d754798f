!> The sampling covariance of the expected moments, and the grid of eight points that stands for
!> their law: Cohn and others (2001), with PeakFQ 7.5.1's second step.
module moment_covariance
  use expected_moments, only: partial_moments, interval_moments, lowest_skew
  use pyhydro_kinds, only: dp, infinity
  use linear_algebra, only: cholesky, inverse
  implicit none(type, external)
  private
  public :: covariance, grid, skew_information

  !> PeakFQ keeps the skewness this far from zero, where its gamma functions fail.
  real(dp), parameter, public :: least_skew = 0.06324555_dp
  !> Where the six distinct entries of a symmetric matrix stand in it.
  integer, parameter :: distinct(6) = [1, 2, 3, 5, 6, 9], whole(9) = [1, 2, 3, 2, 4, 5, 3, 5, 6]

contains

  pure function raw_moments(theta) result(m)
    real(dp), intent(in) :: theta(3)
    real(dp) :: m(3)

    associate (mean => theta(1), v => theta(2))
      m = [mean, v + mean**2, theta(3)*v*sqrt(v) + 3*mean*v + mean**3]
    end associate
  end function raw_moments

  pure function raw_jacobian(g) result(r)
    real(dp), intent(in) :: g
    real(dp) :: r(3, 3)
    r = reshape([1.0_dp, 0.0_dp, 3.0_dp, 0.0_dp, 1.0_dp, 1.5_dp*g, 0.0_dp, 0.0_dp, 1.0_dp], [3, 3])
  end function raw_jacobian

  pure function outer(a)
    real(dp), intent(in) :: a(3)
    real(dp) :: outer(3, 3)
    integer :: i

    do i = 1, 3
      outer(:, i) = a*a(i)
    end do
  end function outer

  !> For standard thresholds, each pair with its share of the years: b, the covariance of what one
  !> year contributes, and j, the Jacobian of the estimating equations.
  pure subroutine linearise(thresholds, shares, g, b, j)
    real(dp), intent(in) :: thresholds(:, :), shares(:), g
    real(dp), intent(out) :: b(3, 3), j(3, 3)
    real(dp), parameter :: h = 1.0e-5_dp
    real(dp) :: theta(3), m(0:6), tail(2), e(3)
    integer :: i, side, c

    theta = [0.0_dp, 1.0_dp, g]
    b = -outer(theta)
    j = raw_jacobian(g)
    do i = 1, size(shares)
      m = partial_moments(thresholds(:, i), g)
      b = b + shares(i)*reshape([m(2:4), m(3:5), m(4:6)], [3, 3])
      do side = 1, 2
        tail = merge([-infinity, thresholds(1, i)], [thresholds(2, i), infinity], side == 1)
        m = partial_moments(tail, g)
        if (m(0) < 1.0e-14_dp) cycle
        b = b + shares(i)*outer(m(1:3))/m(0)
        do c = 1, 3
          e = merge(h, 0.0_dp, [1, 2, 3] == c)
          j(:, c) = j(:, c) - shares(i)*m(0)*(interval_moments(tail, theta + e, 0.0_dp) &
                                              - interval_moments(tail, theta - e, 0.0_dp))/(2*h)
        end do
      end do
    end do
  end subroutine linearise

  !> PeakFQ's W: the share of a complete record's information on the skewness.
  pure real(dp) function skew_information(theta, thresholds, counts) result(w)
    real(dp), intent(in) :: theta(3), thresholds(:, :), counts(:)
    real(dp) :: b(3, 3), j(3, 3)

    w = 1
    if (abs(theta(3)) < 0.04_dp) return
    call linearise((thresholds - theta(1))/sqrt(theta(2)), counts/sum(counts), theta(3), b, j)
    j = inverse(j)
    w = 1/j(3, 3)
  end function skew_information

  !> Two gamma nodes for the variance, and two normal ones each for the mean and the skewness.
  !> NaN unless sigma is positive definite.
  pure subroutine grid(theta, sigma, points, weights)
    real(dp), intent(in) :: theta(3), sigma(3, 3)
    real(dp), intent(out) :: points(3, 8), weights(8)
    integer, parameter :: order(3) = [2, 1, 3]
    real(dp) :: root(3, 3), a, rho, signs(3)
    integer :: i

    root = cholesky(sigma(order, order))
    a = theta(2)**2/sigma(2, 2)
    rho = sqrt(a + 1)
    do i = 1, 8
      signs = merge(1, -1, btest(i, [0, 1, 2]))
      weights(i) = (1 + signs(1)/rho)/8
      points(order, i) = theta(order) + matmul(root, [(1 - signs(1)*rho)/sqrt(a), signs(2:)])
    end do
  end subroutine grid

  !> The distinct entries of the raw moments' covariance over the grid.
  pure function spread_over_grid(entries, g) result(c)
    real(dp), intent(in) :: entries(6), g
    real(dp) :: c(6), points(3, 8), weights(8), mean(3), total(9)
    integer :: i

    call grid([0.0_dp, 1.0_dp, g], reshape(entries(whole), [3, 3]), points, weights)
    do i = 1, 8
      points(:, i) = raw_moments(points(:, i))
    end do
    mean = matmul(points, weights)
    total = 0
    do i = 1, 8
      total = total + weights(i)*reshape(outer(points(:, i) - mean), [9])
    end do
    c = total(distinct)
  end function spread_over_grid

  !> Newton's method for the matrix whose grid gives the raw moments the covariance c.
  pure subroutine match_grid(c, g, sigma, solved)
    real(dp), intent(in) :: c(3, 3), g
    real(dp), intent(out) :: sigma(3, 3)
    logical, intent(out) :: solved
    real(dp) :: r(3, 3), flat(9), goal(6), s(6), now(6), next(6), step(6), slopes(6, 6), h
    integer :: iteration, i

    r = inverse(raw_jacobian(g))
    sigma = matmul(r, matmul(c, transpose(r)))
    flat = reshape(c, [9])
    goal = flat(distinct)
    flat = reshape(sigma, [9])
    s = flat(distinct)
    now = spread_over_grid(s, g)
    do iteration = 1, 100
      solved = norm2(now - goal) < 1.0e-10_dp*norm2(goal)
      if (solved) exit
      h = 1.0e-7_dp*min(s(1), s(4), s(6))
      do i = 1, 6
        slopes(:, i) = (spread_over_grid(s + merge(h, 0.0_dp, [1, 2, 3, 4, 5, 6] == i), g) - now)/h
      end do
      step = matmul(inverse(slopes), goal - now)
      do i = 1, 30
        next = spread_over_grid(s + step, g)
        if (all(abs(next) <= huge(h))) exit
        step = step/2
      end do
      if (i > 30) return
      s = s + step
      now = next
    end do
    if (solved) sigma = reshape(s(whole), [3, 3])
  end subroutine match_grid

  !> Where the second step is not `solved`, the first-order covariance stands in.
  pure subroutine covariance(theta, thresholds, counts, sigma, solved)
    real(dp), intent(in) :: theta(3), thresholds(:, :), counts(:)
    real(dp), intent(out) :: sigma(3, 3)
    logical, intent(out) :: solved
    real(dp) :: g, b(3, 3), j(3, 3), a(3, 3)

    g = sign(max(least_skew, min(-lowest_skew, abs(theta(3)))), theta(3))
    call linearise((thresholds - theta(1))/sqrt(theta(2)), counts/sum(counts), g, b, j)
    a = raw_jacobian(g)
    j = inverse(j)
    a = matmul(a, j)
    b = matmul(a, matmul(b, transpose(a)))/sum(counts)
    call match_grid(b, theta(3), sigma, solved)
    sigma = sigma*outer([sqrt(theta(2)), theta(2), 1.0_dp])
  end subroutine covariance
end module moment_covariance
