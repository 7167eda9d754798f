!> Q(F, nu1, nu2), the upper tail of the variance-ratio law: Laumon, Martin and Balland (1985),
!> sections I to III. With x = nu2/(nu2 + nu1 F) and y = 1 - x, Q is a finite sum A of positive
!> terms, plus a series B cut after N terms when nu1 is odd.
!>
!> Departures: each term comes from its neighbour, nested from the last one, so the cost is N and
!> not N**2; `q` has no floor at 2.94e-39; and when F is so small that N passes `most_terms`,
!> `q` uses the paper's symmetry Q(F, nu1, nu2) = 1 - Q(1/F, nu2, nu1).
module fisher_snedecor
  use kinds, only: dp, ep, xp, i8, pi_xp
  use status_codes, only: ok, bad_value, negative_value, bad_degrees, out_of_range
  implicit none(type, external)
  private
  public :: q, q_terms

  real(xp), parameter :: resolution_1985 = 2.94e-39_xp
  real(xp), parameter :: log_zero = -1.0e30_xp
  integer(i8), parameter :: most_terms = 2000000_i8, uncountable = 2_i8**62
  integer, parameter :: most_degrees = 1000000

contains

  !> Q to `digits` significant digits.
  elemental subroutine q(f, nu1, nu2, digits, tail, status)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2, digits
    real(dp), intent(out) :: tail
    integer, intent(out) :: status
    real(xp) :: x, y, total

    tail = merge(1, 0, f <= 0)
    status = argument_status(f, nu1, nu2)
    if (status /= ok .or. f <= 0 .or. f > huge(f)) return
    call split(f, nu1, nu2, x, y)
    call positive_sum(x, y, nu1, nu2, digits, total, status)
    if (status /= ok) then
      call positive_sum(y, x, nu2, nu1, 20, total, status)
      total = 1 - total
      if (total < 1.0e-5_xp) status = out_of_range
    end if
    tail = real(min(total, 1.0_xp), dp)
  end subroutine q

  !> The paper's N. `digits` = 0 asks for the resolution of the 1985 machine.
  elemental subroutine q_terms(f, nu1, nu2, digits, n, status)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2, digits
    integer(i8), intent(out) :: n
    integer, intent(out) :: status
    real(xp) :: x, y, log_error

    n = 0
    status = argument_status(f, nu1, nu2)
    if (status /= ok .or. f <= 0 .or. f > huge(f) .or. mod(nu1, 2) == 0 .or. nu2 == 1) return
    call split(f, nu1, nu2, x, y)
    log_error = log(resolution_1985)
    if (digits > 0) log_error = max(log_error, log_a(x, y, nu1, nu2) - (digits + 1)*log(10.0_xp))
    n = term_count(x, nu2, log_error, uncountable)
    if (n >= uncountable) status = out_of_range
  end subroutine q_terms

  elemental integer function argument_status(f, nu1, nu2) result(status)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2

    status = ok
    if (.not. f >= 0) status = merge(negative_value, bad_value, f < 0)
    if (min(nu1, nu2) < 1 .or. max(nu1, nu2) > most_degrees) status = bad_degrees
  end function argument_status

  pure subroutine split(f, nu1, nu2, x, y)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2
    real(xp), intent(out) :: x, y

    x = nu2/(nu2 + nu1*real(f, xp))
    y = x*nu1*real(f, xp)/nu2
  end subroutine split

  pure subroutine positive_sum(x, y, nu1, nu2, digits, total, status)
    real(xp), intent(in) :: x, y
    integer, intent(in) :: nu1, nu2, digits
    real(xp), intent(out) :: total
    integer, intent(out) :: status
    real(xp) :: finite_part, first, log_error
    real(ep) :: nested, ratio
    integer(i8) :: n, p

    status = ok
    finite_part = log_a(x, y, nu1, nu2)
    total = exp(finite_part)
    if (mod(nu1, 2) == 0) return
    if (nu2 == 1) then
      total = total + 2/pi_xp*atan2(sqrt(x), sqrt(y))
      return
    end if
    first = log_gamma((nu2 + 1)/2.0_xp) - log_gamma(nu2/2.0_xp + 1) &
            + (nu2*log(x) + log(y/pi_xp))/2
    log_error = finite_part - (digits + 1)*log(10.0_xp)
    ! Without a finite part the paper sums to its machine's resolution: here, to a double's.
    if (nu1 == 1) log_error = first - 19*log(10.0_xp)
    n = term_count(x, nu2, log_error, most_terms)
    if (n >= most_terms) then
      status = out_of_range
      return
    end if
    nested = 1
    ratio = real(x, ep)
    do p = n, 1, -1
      nested = 1 + nested*(ratio*(nu2 + 2*p - 1)/(nu2 + 2*p))
    end do
    total = total + exp(first)*nested
  end subroutine positive_sum

  !> The logarithm of the finite sum, whose terms are, for s = nu1/2 - 1, nu1/2 - 2, ... >= 0,
  !> x**(nu2/2) y**s Gamma(nu2/2 + s) / (Gamma(nu2/2) Gamma(s + 1)). One form serves both parities.
  pure real(xp) function log_a(x, y, nu1, nu2)
    real(xp), intent(in) :: x, y
    integer, intent(in) :: nu1, nu2
    real(ep), parameter :: large = 2.0_ep**3000
    real(ep) :: nested, one, ratio
    real(xp) :: s
    integer :: twice_s, rescalings

    log_a = log_zero
    if (nu1 == 1) return
    nested = 1
    one = 1
    rescalings = 0
    ratio = real(y, ep)
    do twice_s = nu1 - 2, 2, -2
      nested = one + nested*(ratio*(nu2 + twice_s - 2)/twice_s)
      if (nested > large) then
        nested = nested/large
        one = one/large
        rescalings = rescalings + 1
      end if
    end do
    s = mod(nu1, 2)/2.0_xp
    log_a = nu2*log(x)/2 + s*log(y) + log_gamma(nu2/2.0_xp + s) - log_gamma(nu2/2.0_xp) &
            - log_gamma(s + 1) + log(real(nested, xp)) + rescalings*log(real(large, xp))
  end function log_a

  !> The least N whose bound on the remainder is within the error, or `limit` if none is below it.
  !> The bound rises at most once before it falls for good, so halving finds N.
  pure integer(i8) function term_count(x, nu2, log_error, limit) result(n)
    real(xp), intent(in) :: x, log_error
    integer, intent(in) :: nu2
    integer(i8), intent(in) :: limit
    integer(i8) :: short, middle
    real(xp) :: margin, log_x
    integer :: halving

    log_x = log(x)
    margin = log_error - log(2*asin(sqrt(x))/sqrt(pi_xp))
    n = 0
    if (log_bound(n, nu2, log_x) <= margin) return
    short = 0
    n = limit
    do halving = 1, 64
      if (n - short <= 1) exit
      middle = short + (n - short)/2
      if (log_bound(middle, nu2, log_x) <= margin) then
        n = middle
      else
        short = middle
      end if
    end do
  end function term_count

  pure real(xp) function log_bound(n, nu2, log_x)
    integer(i8), intent(in) :: n
    integer, intent(in) :: nu2
    real(xp), intent(in) :: log_x
    real(xp) :: power

    power = (nu2 + 1)/2.0_xp + n
    log_bound = log_gamma(power + 1) - log_gamma(power + 0.5_xp) + power*log_x
  end function log_bound
end module fisher_snedecor
