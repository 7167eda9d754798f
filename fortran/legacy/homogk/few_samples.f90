!> The laws for two and three samples of n values that Der Megreditchian (1986) recalls,
!> equations 3 to 6'. Each is one minus a sum over reflected paths, and that sum is the upper tail.
!> Departures: Ozols' third term and limit are misprinted, and David's formulas are unreadable.
!> David's law is here the reflection sum for the cyclic statistic, whose third term is F1 - F3.
module few_samples
  use kinds, only: dp, xp, pi_xp
  use status_codes, only: ok, bad_size, bad_value
  implicit none(type, external)
  private
  public :: exact_tails, limit_tails

  !> Exact laws, and limits: Gnedenko's one-sided law tends to Smirnov's, his two-sided one to
  !> Kolmogorov's.
  integer, parameter, public :: one_sided = 1, two_sided = 2, ozols = 3, david = 4

contains

  !> P(D < c/n) and its complement.
  elemental subroutine exact_tails(law, c, n, lower, upper, status)
    integer, intent(in) :: law, c, n
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status

    lower = 0
    upper = 1
    status = merge(ok, bad_size, n >= 1 .and. n <= 100000)
    if (status == ok .and. c > 0) call reflect(law, real(c, xp), n, lower, upper)
  end subroutine exact_tails

  !> The limit of P(D < z sqrt(2/n)) for two samples, and of P(D < z/sqrt(n)) for three.
  elemental subroutine limit_tails(law, z, lower, upper, status)
    integer, intent(in) :: law
    real(dp), intent(in) :: z
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    real(xp) :: step
    integer :: s

    lower = 0
    upper = 1
    status = merge(ok, bad_value, z <= 0 .or. z > 0)
    if (status /= ok .or. z <= 0) return
    step = min(z, 100.0_dp)
    if (law == two_sided .and. z < 0.5_dp) then
      ! Equation 9', which converges where 3' does not.
      lower = real(sqrt(2*pi_xp)/step*sum([(exp(-(s*pi_xp/step)**2/8), s=1, 7, 2)]), dp)
      upper = 1 - lower
    else
      call reflect(law, merge(sqrt(2.0_xp), 1.0_xp, law <= two_sided)*step, 0, lower, upper)
    end if
  end subroutine limit_tails

  !> The share of paths that end `shift` away from (n, n, ...). With n = 0, its limit.
  pure real(xp) function paths(shift, n)
    real(xp), intent(in) :: shift(:)
    integer, intent(in) :: n

    paths = 0
    if (n == 0) then
      paths = exp(-sum(shift**2)/2)
    else if (all(shift >= -n)) then
      paths = exp(size(shift)*log_gamma(n + 1.0_xp) - sum(log_gamma(n + shift + 1)))
    end if
  end function paths

  pure subroutine reflect(law, c, n, lower, upper)
    integer, intent(in) :: law, n
    real(xp), intent(in) :: c
    real(dp), intent(out) :: lower, upper
    real(xp) :: tail, relative
    integer :: s

    relative = c/sqrt(real(max(n, 1), xp))
    select case (law)
    case (one_sided)
      tail = paths([c, -c], n)
    case (two_sided)
      tail = 0
      do s = 2 + int(14/relative), 1, -1
        tail = tail + merge(2, -2, mod(s, 2) == 1)*paths(s*[c, -c], n)
      end do
    case (ozols)
      tail = three_samples(c, n, 0)
    case default
      ! So narrow a band holds less than 1e-35 of the paths.
      tail = 1
      if (relative > 0.2_xp) tail = three_samples(c, n, 2 + int(6/relative))
    end select
    upper = real(min(1.0_xp, max(0.0_xp, tail)), dp)
    lower = real(1 - tail, dp)
    if (lower < 1.0e-26_dp .and. law /= one_sided) lower = 0
  end subroutine reflect

  !> The six permutations of (0, c, 2c), each moved by up to `reach` periods of 3c.
  pure real(xp) function three_samples(c, n, reach) result(tail)
    real(xp), intent(in) :: c
    integer, intent(in) :: n, reach
    integer, parameter :: moves(3, 6) = reshape([0, 0, 0, 1, 1, -2, 2, -1, -1, &
                                                 1, -1, 0, 0, 1, -1, 2, 0, -2], [3, 6])
    integer :: i, j, m, shift(3)

    tail = 0
    do i = -reach, reach
      do j = -reach, reach
        do m = 1, 6
          shift = moves(:, m) + 3*[i, j, -i - j]
          if (any(shift /= 0)) tail = tail + merge(-1, 1, m <= 3)*paths(c*shift, n)
        end do
      end do
    end do
  end function three_samples
end module few_samples
