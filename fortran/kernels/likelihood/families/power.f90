!> Laws of the form z = (1 - exp(-k y))/k. The base law of y is Gumbel's for the GEV, logistic
!> for the GLO, exponential for the GPD, and normal for the three-parameter log-normal.
module power_family
  use density_terms, only: terms, block_size
  use pyhydro_elementary, only: expm1, log1p
  use kernel_codes, only: gumbel_base => family_gev, logistic_base => family_logistic, &
                          exponential_base => family_pareto
  use pyhydro_kinds, only: dp, infinity
  use special, only: log_curvature, normal_tails, normal_quantile, log_root_two_pi
  implicit none(type, external)
  private
  public :: power_terms, power_tails, base_quantile, from_base

contains

  !> Every z must lie in the support.
  pure subroutine power_terms(base, n, z, k, derivatives, t)
    integer, intent(in) :: base, n
    real(dp), intent(in) :: z(n), k
    logical, intent(in) :: derivatives
    type(terms), intent(inout) :: t
    real(dp) :: y(block_size), yz(block_size), yk(block_size), ykk(block_size)
    real(dp) :: g1(block_size), g2(block_size), e, l(0:2), by_k
    integer :: i

    if (abs(k) > 1.0e-3_dp) then
      by_k = 1/k
      !$omp simd
      do i = 1, n
        y(i) = -log(1 - k*z(i))*by_k
      end do
      if (derivatives) then
        yz(:n) = 1/(1 - k*z)
        yk(:n) = (z*yz(:n) - y(:n))*by_k
        ykk(:n) = ((z*yz(:n))**2 - 2*yk(:n))*by_k
      end if
    else if (k == 0) then
      y(:n) = z
      yz(:n) = 1
      yk(:n) = z**2/2
      ykk(:n) = 2*z**3/3
    else
      do i = 1, n
        l = log_curvature(-k*z(i))
        y(i) = z(i) - k*z(i)**2*l(0)
        yz(i) = 1/(1 - k*z(i))
        yk(i) = z(i)**2*(k*z(i)*l(1) - l(0))
        ykk(i) = z(i)**3*(2*l(1) - k*z(i)*l(2))
      end do
    end if

    ! The base log-density, and its two derivatives g1 and g2.
    select case (base)
    case (gumbel_base)
      !$omp simd
      do i = 1, n
        g2(i) = -exp(-y(i))
      end do
      g1(:n) = -1 - g2(:n)
      t%l(:n) = g2(:n) - y(:n)
    case (logistic_base)
      !$omp simd private(e)
      do i = 1, n
        e = exp(-abs(y(i)))
        t%l(i) = -abs(y(i)) - 2*log(1 + e)
        g1(i) = -sign((1 - e)/(1 + e), y(i))
        g2(i) = -2*e/(1 + e)**2
      end do
    case (exponential_base)
      t%l(:n) = -y(:n)
      g1(:n) = -1
      g2(:n) = 0
    case default
      t%l(:n) = -y(:n)**2/2 - log_root_two_pi
      g1(:n) = -y(:n)
      g2(:n) = -1
    end select
    t%l(:n) = t%l(:n) + k*y(:n)
    if (.not. derivatives) return

    !$omp simd private(e)
    do i = 1, n
      e = k + g1(i)
      t%z(i) = e*yz(i)
      t%zz(i) = (g2(i) + e*k)*yz(i)**2
      t%k(i) = y(i) + e*yk(i)
      t%zk(i) = (1 + g2(i)*yk(i) + e*z(i)*yz(i))*yz(i)
      t%kk(i) = (2 + g2(i)*yk(i))*yk(i) + e*ykk(i)
    end do
  end subroutine power_terms

  pure function power_tails(base, z, k) result(tails)
    integer, intent(in) :: base
    real(dp), intent(in) :: z, k
    real(dp) :: tails(2), y

    y = z
    if (k*z >= 1) then
      y = sign(infinity, z)
    else if (k /= 0) then
      y = -log1p(-k*z)/k
    end if
    select case (base)
    case (gumbel_base)
      tails = [exp(-exp(-y)), -expm1(-exp(-y))]
    case (logistic_base)
      tails = 1/(1 + exp([-y, y]))
    case (exponential_base)
      tails = [-expm1(-max(y, 0.0_dp)), exp(-max(y, 0.0_dp))]
    case default
      tails = normal_tails(y)
    end select
  end function power_tails

  pure real(dp) function base_quantile(base, tails) result(y)
    integer, intent(in) :: base
    real(dp), intent(in) :: tails(2)

    select case (base)
    case (gumbel_base)
      y = -log(-log_tail(tails(1), tails(2)))
    case (logistic_base)
      y = log(tails(1)/tails(2))
    case (exponential_base)
      y = -log_tail(tails(2), tails(1))
    case default
      y = normal_quantile(tails)
    end select
  end function base_quantile

  pure real(dp) function log_tail(tail, other)
    real(dp), intent(in) :: tail, other

    if (other < 0.01_dp) then
      log_tail = log1p(-other)
    else
      log_tail = log(tail)
    end if
  end function log_tail

  pure subroutine from_base(n, y, k, z)
    integer, intent(in) :: n
    real(dp), intent(in) :: y(n), k
    real(dp), intent(out) :: z(n)
    integer :: i

    if (k == 0) then
      z = y
    else if (n == 1 .or. abs(k) < 1.0e-3_dp) then
      z = -expm1(-k*y)/k
    else
      !$omp simd
      do i = 1, n
        z(i) = (1 - exp(-k*y(i)))*(1/k)
      end do
    end if
  end subroutine from_base
end module power_family
