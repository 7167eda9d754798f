!> The law of the one-sided statistic G+ for k samples of n values: Der Megreditchian (1986),
!> equations 18 and 18'. Each routine gives both tails, so that a small one keeps its digits.
!> Departure: the limit law has the exponent 2 r t**2. The paper misprints it twice.
module pyhydro_megreditchian
  use pyhydro_elementary, only: expm1, log1p
  use pyhydro_kinds, only: dp, xp, has_28_digits
  use pyhydro_status, only: ok, bad_size, bad_steps, bad_value, bad_probability
  implicit none
  private
  public :: megreditchian_cdf, megreditchian_determinant
  public :: megreditchian_limit, megreditchian_critical

  integer, parameter, public :: most_samples = 500
  !> A determinant under this may be rounding noise.
  real(xp), parameter :: least_sure = merge(1.0e-20_xp, 1.0e-6_xp, has_28_digits)

contains

  !> The determinant of a matrix with a unit diagonal, and one minus it. The pivots are conditional
  !> probabilities; the diagonal holds their distance to one, which only ever grows.
  pure subroutine eliminate(matrix, lower, upper)
    real(xp), intent(in) :: matrix(:, :)
    real(xp), intent(out) :: lower, upper
    real(xp), allocatable :: a(:, :)
    integer :: j, m, k

    k = size(matrix, 1)
    allocate (a, source=matrix)
    do j = 1, k
      a(j, j) = 0
    end do
    lower = 1
    upper = 0
    do m = 1, k
      upper = upper - lower*a(m, m)
      lower = lower*(1 + a(m, m))
      if (.not. (lower > 0 .and. a(m, m) <= 0)) then
        lower = 0
        upper = 1
        return
      end if
      a(m + 1:, m) = a(m + 1:, m)/(1 + a(m, m))
      do j = m + 1, k
        if (a(m, j) /= 0) a(m + 1:, j) = a(m + 1:, j) - a(m + 1:, m)*a(m, j)
      end do
    end do
  end subroutine eliminate

  !> A tiny determinant may be rounding noise. It is kept only if a matrix that differs in its
  !> last digits agrees; otherwise it is given as zero.
  pure subroutine determinant(matrix, lower, upper)
    real(xp), intent(in) :: matrix(:, :)
    real(dp), intent(out) :: lower, upper
    real(xp) :: value, complement, witness

    call eliminate(matrix, value, complement)
    lower = real(value, dp)
    upper = real(min(complement, 1.0_xp), dp)
    if (value > least_sure) return
    call eliminate(matrix*(1 - 1000*epsilon(value)), witness, complement)
    if (abs(witness - value) > 1.0e-6_xp*value) lower = 0
  end subroutine determinant

  !> P(sup(F_i - F_j) < (theta_i - theta_j)/n for every i > j), the most general of the three forms.
  pure subroutine exact_law(theta, n, lower, upper, status)
    real(dp), intent(in) :: theta(:)
    integer, intent(in) :: n
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(xp), allocatable :: matrix(:, :)
    real(xp) :: shift, log_n, log_factorial
    logical :: equal_steps
    integer :: i, j

    lower = 0
    upper = 1
    status = steps_status(theta)
    if (n < 1) status = bad_size
    if (status /= ok) return
    allocate (matrix(size(theta), size(theta)), source=0.0_xp)
    equal_steps = all(theta(2:) - theta(:size(theta) - 1) == theta(2) - theta(1))
    log_n = log(real(n, xp))
    log_factorial = log_gamma(n + 1.0_xp)
    do j = 1, size(theta)
      do i = 1, size(theta)
        ! The factor n**shift leaves the determinant alone and keeps each entry below one.
        shift = theta(j) - theta(i)
        if (shift < -n) cycle
        if (min(i, j) > 1 .and. equal_steps) then
          matrix(i, j) = matrix(i - 1, j - 1)
        else
          matrix(i, j) = exp(log_factorial - log_gamma(n + shift + 1) + shift*log_n)
        end if
      end do
    end do
    call determinant(matrix, lower, upper)
  end subroutine exact_law

  !> Its limit, with theta in units of sqrt(2/n).
  pure subroutine limit_determinant(theta, lower, upper, status)
    real(dp), intent(in) :: theta(:)
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(xp), allocatable :: columns(:, :)

    lower = 0
    upper = 1
    status = steps_status(theta)
    if (status /= ok) return
    columns = spread(real(theta, xp), 1, size(theta))
    call determinant(exp(-(columns - transpose(columns))**2), lower, upper)
  end subroutine limit_determinant

  !> The exact law for samples of `n` values, or without `n` its limit.
  pure subroutine megreditchian_determinant(theta, lower, upper, status, n)
    real(dp), intent(in) :: theta(:)
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    integer, intent(in), optional :: n

    if (present(n)) then
      call exact_law(theta, n, lower, upper, status)
      if (status == ok .and. any(theta /= aint(theta))) status = bad_steps
    else
      call limit_determinant(theta, lower, upper, status)
    end if
  end subroutine megreditchian_determinant

  pure integer function steps_status(theta) result(status)
    real(dp), intent(in) :: theta(:)

    status = bad_size
    if (size(theta) < 2 .or. size(theta) > most_samples) return
    status = bad_steps
    if (all(theta(2:) > theta(:size(theta) - 1)) .and. all(abs(theta) < 1.0e15_dp)) status = ok
  end function steps_status

  !> P(G+ < c/n).
  elemental subroutine megreditchian_cdf(c, n, k, lower, upper, status)
    integer, intent(in) :: c, n, k
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    integer :: i

    lower = 0
    upper = 1
    status = merge(ok, bad_size, n >= 1 .and. k >= 2 .and. k <= most_samples)
    if (status == ok .and. c > 0) call exact_law([(real(c, dp)*i, i=1, k)], n, lower, upper, status)
  end subroutine megreditchian_cdf

  !> The limit of P(G+ < t sqrt(2/n)).
  elemental subroutine megreditchian_limit(t, k, lower, upper, status)
    real(dp), intent(in) :: t
    integer, intent(in) :: k
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(dp) :: total, power
    integer :: r

    lower = 0
    upper = 1
    status = merge(ok, bad_size, k >= 2 .and. k <= most_samples)
    if (.not. (t <= 0 .or. t > 0)) status = bad_value
    if (status /= ok .or. t <= 0) return
    total = 0
    do r = k - 1, 1, -1
      power = -2*r*t**2
      total = total + (k - r)*merge(log1p(-exp(power)), log(-expm1(power)), power < -1)
    end do
    lower = exp(total)
    upper = abs(expm1(total))
  end subroutine megreditchian_limit

  !> The t that the limit law exceeds with probability alpha (figure 4).
  elemental subroutine megreditchian_critical(alpha, k, t, status)
    real(dp), intent(in) :: alpha
    integer, intent(in) :: k
    real(dp), intent(out) :: t
    integer, intent(out) :: status
    real(dp) :: step, lower, upper
    integer :: halving

    t = 16
    step = 8
    status = bad_probability
    if (.not. (alpha > 0 .and. alpha < 1)) return
    do halving = 1, 60
      call megreditchian_limit(t, k, lower, upper, status)
      t = t + merge(step, -step, upper > alpha)
      step = step/2
    end do
  end subroutine megreditchian_critical
end module pyhydro_megreditchian
