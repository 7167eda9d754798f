!> Pearson III with mean 0, variance 1 and skewness g, which passes smoothly through the normal
!> law. With h = g/2, the gamma shape is a = 1/h**2 and the gamma variate is a (1 + h z).
module pearson_family
  use density_terms, only: terms, block_size
  use pyhydro_elementary, only: log1p
  use pyhydro_kinds, only: dp
  use special, only: stirling_error, digamma, trigamma, log_curvature, log_root_two_pi, &
                     normal_tails, normal_quantile, gamma_tails
  implicit none(type, external)
  private
  public :: pearson_terms, pearson_tails, pearson_quantiles

  !> Below this |h| the tails come from Temme's (1979) uniform expansion.
  real(dp), parameter :: near_normal = 0.05_dp

contains

  !> Stirling's error and its two derivatives in h.
  pure function stirling_in_h(h, derivatives) result(s)
    real(dp), intent(in) :: h
    logical, intent(in) :: derivatives
    real(dp) :: s(0:2), a, first

    s = 0
    if (h == 0 .and. .not. derivatives) return
    a = 1/max(h**2, tiny(h))
    s(0) = stirling_error(a)
    if (.not. derivatives) return
    if (abs(h) < 0.15_dp) then
      s(1) = h/6 - h**5/60 + h**9/126 - h**13/120
      s(2) = 1/6.0_dp - h**4/12 + h**8/14
    else
      first = digamma(a) - log(a) + 0.5_dp/a
      s(1) = -2*a/h*first
      s(2) = 4*a**3*(trigamma(a) - 1/a - 0.5_dp/a**2) + 6*a**2*first
    end if
  end function stirling_in_h

  !> Every z must lie in the support.
  pure subroutine pearson_terms(n, z, g, derivatives, t)
    integer, intent(in) :: n
    real(dp), intent(in) :: z(n), g
    logical, intent(in) :: derivatives
    type(terms), intent(inout) :: t
    real(dp) :: m0(block_size), m1(block_size), m2(block_size), r(block_size), h, s(0:2), l(0:2)
    integer :: i

    h = g/2
    s = stirling_in_h(h, derivatives)
    r(:n) = 1/(1 + h*z)
    ! m0 is (log(1 + h z) - h z)/h**2; m1 and m2 are its derivatives in h.
    if (abs(h) > 0.01_dp) then
      !$omp simd
      do i = 1, n
        m0(i) = (log(1 + h*z(i)) - h*z(i))*(1/h**2)
      end do
      m1(:n) = (-z**2*r(:n) - 2*m0(:n))*(1/h)
      m2(:n) = (z**3*r(:n)**2 - 3*m1(:n))*(1/h)
    else
      do i = 1, n
        l = log_curvature(h*z(i))
        m0(i) = z(i)**2*l(0)
        m1(i) = z(i)**3*l(1)
        m2(i) = z(i)**4*l(2)
      end do
    end if
    t%l(:n) = (1 - h**2)*m0(:n) - h*z - s(0) - log_root_two_pi
    if (.not. derivatives) return
    t%z(:n) = -(z + h)*r(:n)
    t%zz(:n) = (h**2 - 1)*r(:n)**2
    t%k(:n) = (m1(:n) - z*r(:n) - s(1))/2
    t%zk(:n) = (z**2 - 1)*r(:n)**2/2
    t%kk(:n) = (m2(:n) + (z*r(:n))**2 - s(2))/4
  end subroutine pearson_terms

  pure function pearson_tails(z, g) result(tails)
    real(dp), intent(in) :: z, g
    real(dp) :: tails(2), h, a, density

    h = g/2
    if (h*z <= -1 .or. abs(z) > 1.0e100_dp) then
      tails = merge([0, 1], [1, 0], z < 0)
    else if (abs(h) < near_normal) then
      call expand(z, h, tails, density)
    else
      a = 1/h**2
      tails = gamma_tails(a, a*(1 + h*z), &
                          exp(a*(log1p(h*z) - h*z) - stirling_error(a) - log_root_two_pi)/abs(h))
      if (h < 0) tails = tails(2:1:-1)
    end if
  end function pearson_tails

  pure subroutine expand(z, h, tails, density)
    real(dp), intent(in) :: z, h
    real(dp), intent(out) :: tails(2), density
    real(dp) :: l(0:2), score, eta, w, c0, c1, c2, bell

    w = h*z
    l = log_curvature(w)
    score = z*sqrt(-2*l(0))
    eta = h*score
    if (abs(eta) > 0.02_dp) then
      c0 = 1/w - 1/eta
      c1 = 1/eta**3 - 1/w**3 - 1/w**2 - 1/(12*w)
    else
      c0 = -1/3.0_dp + eta*(1/12.0_dp + eta*(-2/135.0_dp + eta*(1/864.0_dp + eta/2835)))
      c1 = -1/540.0_dp + eta*(-1/288.0_dp + eta/378)
    end if
    c2 = 25/6048.0_dp - 139*eta/51840
    bell = exp(-score**2/2 - log_root_two_pi)
    tails = max(0.0_dp, normal_tails(score) + [-h, h]*bell*(c0 + h**2*(c1 + h**2*c2)))
    density = bell*(1 - h**2/12)/(1 + w)
  end subroutine expand

  !> The quantiles at normal scores y, by Newton's method on the logarithm of the smaller tail,
  !> from Wilson and Hilferty's cube.
  pure subroutine pearson_quantiles(n, y, g, z)
    integer, intent(in) :: n
    real(dp), intent(in) :: y(n), g
    real(dp), intent(out) :: z(n)
    real(dp) :: h, score, goal, root, tails(2), density, step, a, log_gamma_a
    integer :: i, iteration, side

    h = abs(g)/2
    a = 1/max(h, near_normal)**2
    log_gamma_a = stirling_error(a) + (a - 0.5_dp)*log(a) - a + log_root_two_pi
    do i = 1, n
      score = merge(y(i), -y(i), g >= 0)
      side = merge(1, 2, score < 0)
      goal = log(erfc(abs(score)/sqrt(2.0_dp))/2)
      root = score/3 - h/9
      if (h < near_normal) then
        z(i) = root*(3 + h*root*(3 + h*root))
        do iteration = 1, 20
          call expand(z(i), h, tails, density)
          if (.not. density > 0) exit
          step = (2*side - 3)*(log(tails(side)) - goal)*tails(side)/density
          z(i) = z(i) + step
          if (abs(step) < 1.0e-7_dp) exit
        end do
      else
        z(i) = (gamma_quantile(a, log_gamma_a, side, goal, 1 + h*root) - a)*h
      end if
      if (g < 0) z(i) = -z(i)
    end do
  end subroutine pearson_quantiles

  !> Halley's method in log t. `goal` is the logarithm of the tail on that `side`.
  pure real(dp) function gamma_quantile(a, log_gamma_a, side, goal, cube_root) result(t)
    real(dp), intent(in) :: a, log_gamma_a, goal, cube_root
    integer, intent(in) :: side
    real(dp) :: log_t, front, tails(2), slope, step
    integer :: iteration

    t = a*max(cube_root, 0.0_dp)**3
    if (t > 0.3_dp*a .and. (a > 0.5_dp .or. t > 0.3_dp)) then
      log_t = log(t)
    else
      log_t = (merge(goal, log1p(-exp(goal)), side == 1) + log_gamma_a + log(a))/a
    end if
    ! Far out, the upper tail is nearly t**(a - 1) exp(-t)/Gamma(a), and the cube overshoots.
    if (side == 2 .and. a < 1 .and. -goal - log_gamma_a > 3) then
      log_t = log(-goal - log_gamma_a + (a - 1)*log(-goal - log_gamma_a))
    end if
    do iteration = 1, 60
      t = exp(log_t)
      if (t < 1.0e-17_dp) return
      front = exp(a*log_t - t - log_gamma_a)
      tails = gamma_tails(a, t, front)
      slope = (3 - 2*side)*front/tails(side)
      step = (goal - log(tails(side)))/slope
      step = step/min(2.0_dp, max(0.5_dp, 1 + step*(a - t - slope)/2))
      log_t = log_t + min(1.0_dp, step)
      if (abs(step) < 1.0e-5_dp) exit
    end do
    t = exp(log_t)
  end function gamma_quantile
end module pearson_family
