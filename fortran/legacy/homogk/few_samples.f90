!> The laws for two and three samples of n values that Der Megreditchian (1986) recalls,
!> equations 3 to 6'. Each is one minus a sum over reflected paths, and that sum is the upper tail.
!> Departures: Ozols' third term and limit are misprinted, and David's formulas are unreadable.
!> David's law is here the reflection sum for the cyclic statistic, whose third term is F1 - F3.
module pyhydro_few_samples
  use pyhydro_elementary, only: expm1, is_set
  use pyhydro_kinds, only: dp, ep, xp, pi_xp, has_28_digits
  use pyhydro_status, only: ok, bad_size, bad_value
  implicit none
  private
  public :: gnedenko_cdf, smirnov_cdf, kolmogorov_cdf, ozols_cdf, ozols_limit
  public :: david_cdf, david_limit

  !> Exact laws, and limits: Gnedenko's one-sided law tends to Smirnov's, his two-sided one to
  !> Kolmogorov's.
  integer, parameter :: smirnov = 1, kolmogorov = 2, ozols = 3, david = 4
  !> A lower tail under this is lost in the rounding of the sum, and is given as zero.
  real(dp), parameter :: least_lower = merge(1.0e-26_dp, 1.0e-11_dp, has_28_digits)

contains

  !> P(D+ < c/n), or P(D < c/n), for two samples.
  elemental subroutine gnedenko_cdf(c, n, lower, upper, status, two_sided)
    integer, intent(in) :: c, n
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    logical, intent(in), optional :: two_sided
    call exact_tails(merge(kolmogorov, smirnov, is_set(two_sided)), c, n, lower, upper, status)
  end subroutine gnedenko_cdf

  !> The limit of P(D+ < z sqrt(2/n)).
  elemental subroutine smirnov_cdf(z, lower, upper, status)
    real(dp), intent(in) :: z
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call limit_tails(smirnov, z, lower, upper, status)
  end subroutine smirnov_cdf

  !> The limit of P(D < z sqrt(2/n)).
  elemental subroutine kolmogorov_cdf(z, lower, upper, status)
    real(dp), intent(in) :: z
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call limit_tails(kolmogorov, z, lower, upper, status)
  end subroutine kolmogorov_cdf

  !> P(G+ < c/n) for three samples.
  elemental subroutine ozols_cdf(c, n, lower, upper, status)
    integer, intent(in) :: c, n
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call exact_tails(ozols, c, n, lower, upper, status)
  end subroutine ozols_cdf

  !> The limit of P(G+ < z/sqrt(n)) for three samples.
  elemental subroutine ozols_limit(z, lower, upper, status)
    real(dp), intent(in) :: z
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call limit_tails(ozols, z, lower, upper, status)
  end subroutine ozols_limit

  !> P(D < c/n) for three samples in a cycle.
  elemental subroutine david_cdf(c, n, lower, upper, status)
    integer, intent(in) :: c, n
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call exact_tails(david, c, n, lower, upper, status)
  end subroutine david_cdf

  !> The limit of P(D < z/sqrt(n)) for three samples in a cycle.
  elemental subroutine david_limit(z, lower, upper, status)
    real(dp), intent(in) :: z
    real(dp), intent(out) :: lower, upper
    integer, intent(out) :: status
    call limit_tails(david, z, lower, upper, status)
  end subroutine david_limit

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

    lower = 0
    upper = 1
    status = merge(ok, bad_value, z <= 0 .or. z > 0)
    if (status /= ok .or. z <= 0) return
    select case (law)
    case (smirnov)
      lower = -expm1(-2*z**2)
      upper = real(exp(-2*real(z, ep)**2), dp)
    case (kolmogorov)
      call kolmogorov_series(real(z, ep), lower, upper)
    case default
      call reflect(law, real(min(z, 100.0_dp), xp), 0, lower, upper)
    end select
  end subroutine limit_tails

  !> Equation 3', or equation 9' where that converges faster. Neither cancels on its own side.
  pure subroutine kolmogorov_series(z, lower, upper)
    real(ep), intent(in) :: z
    real(dp), intent(out) :: lower, upper
    real(ep), parameter :: pi = real(pi_xp, ep)
    real(ep) :: base, tail
    integer :: s

    if (z < 1) then
      base = exp(-(pi/z)**2/8)
      tail = sqrt(2*pi)*sum([(base**(s**2), s=1, 7, 2)])/z
      lower = real(tail, dp)
      upper = real(1 - tail, dp)
    else
      base = exp(-2*z**2)
      tail = -2*sum([((-base)**(s**2), s=1, 5)])
      lower = real(1 - tail, dp)
      upper = real(tail, dp)
    end if
  end subroutine kolmogorov_series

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
    case (smirnov)
      tail = paths([c, -c], n)
    case (kolmogorov)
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
    if (lower < least_lower .and. law /= smirnov) lower = 0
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
end module pyhydro_few_samples
