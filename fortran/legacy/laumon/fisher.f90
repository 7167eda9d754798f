!> Q(F, nu1, nu2), the upper tail of the variance-ratio law: Laumon, Martin and Balland (1985),
!> sections I to III. With x = nu2/(nu2 + nu1 F) and y = 1 - x, Q is a finite sum A of positive
!> terms, plus a series B cut after N terms when nu1 is odd.
!>
!> Departures: each term comes from its neighbour, nested from the last one, so the cost is N and
!> not N**2; `q` has no floor at 2.94e-39; and when F is so small that N passes `most_terms`,
!> `q` uses the paper's symmetry Q(F, nu1, nu2) = 1 - Q(1/F, nu2, nu1).
module pyhydro_fisher_snedecor
  use pyhydro_kinds, only: dp, ep, i8, pi_xp
  use pyhydro_status, only: ok, bad_value, negative_value, bad_degrees, out_of_range
  implicit none
  private
  public :: q, q_terms

  real(ep), parameter :: pi = real(pi_xp, ep)
  real(ep), parameter :: log_ten = 2.30258509299404568401799_ep
  real(ep), parameter :: resolution_1985 = 2.94e-39_ep
  real(ep), parameter :: log_zero = -1.0e30_ep
  integer(i8), parameter :: most_terms = 2000000_i8, uncountable = 2_i8**62
  integer, parameter :: most_degrees = 1000000, most_digits = 40

  !> The paper's x and y = 1 - x. Each keeps its digits when it is small, and so does log(x).
  type :: beta_variable
    real(ep) :: x, y, log_x
  end type beta_variable

contains

  !> Q to `digits` significant digits.
  elemental subroutine q(f, nu1, nu2, digits, tail, status)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2, digits
    real(dp), intent(out) :: tail
    integer, intent(out) :: status
    real(ep) :: total

    tail = merge(1, 0, f <= 0)
    status = argument_status(f, nu1, nu2)
    if (digits < 1 .or. digits > most_digits) status = out_of_range
    if (status /= ok .or. f <= 0 .or. f > huge(f)) return
    call positive_sum(real(f, ep), nu1, nu2, digits, total, status)
    if (status /= ok) then
      call positive_sum(1/real(f, ep), nu2, nu1, 20, total, status)
      total = 1 - total
      if (total < 1.0e-5_ep) status = out_of_range
    end if
    tail = real(min(total, 1.0_ep), dp)
  end subroutine q

  !> The paper's N. `digits` = 0 asks for the resolution of the 1985 machine.
  elemental subroutine q_terms(f, nu1, nu2, digits, n, status)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2, digits
    integer(i8), intent(out) :: n
    integer, intent(out) :: status
    type(beta_variable) :: at
    real(ep) :: log_error

    n = 0
    status = argument_status(f, nu1, nu2)
    if (digits < 0 .or. digits > most_digits) status = out_of_range
    if (status /= ok .or. f <= 0 .or. f > huge(f) .or. mod(nu1, 2) == 0 .or. nu2 == 1) return
    at = variable_of(real(f, ep), nu1, nu2)
    log_error = log(resolution_1985)
    if (digits > 0) log_error = max(log_error, log_a(at, nu1, nu2) - (digits + 1)*log_ten)
    n = term_count(at, nu2, log_error, uncountable)
    if (n >= uncountable) status = out_of_range
  end subroutine q_terms

  elemental integer function argument_status(f, nu1, nu2) result(status)
    real(dp), intent(in) :: f
    integer, intent(in) :: nu1, nu2

    status = ok
    if (.not. f >= 0) status = merge(negative_value, bad_value, f < 0)
    if (min(nu1, nu2) < 1 .or. max(nu1, nu2) > most_degrees) status = bad_degrees
  end function argument_status

  pure type(beta_variable) function variable_of(f, nu1, nu2) result(at)
    real(ep), intent(in) :: f
    integer, intent(in) :: nu1, nu2
    real(ep) :: odds, rounded_sum

    odds = nu1*f/nu2
    rounded_sum = 1 + odds
    at%x = 1/rounded_sum
    at%y = odds/rounded_sum
    ! The second term puts back what was lost in rounding the sum.
    at%log_x = -log(rounded_sum) - (odds - (rounded_sum - 1))/rounded_sum
  end function variable_of

  !> Gamma(a + 1/2)/Gamma(a): by its asymptotic series from a = 32, and by recurrence below that.
  pure real(ep) function gamma_ratio(a)
    real(ep), intent(in) :: a
    real(ep), parameter :: series(*) = [-1.0_ep/8, 1.0_ep/192, -1.0_ep/640, 17.0_ep/14336, &
                                        -31.0_ep/18432, 691.0_ep/180224]
    real(ep) :: raised, numerator, denominator, exponent
    integer :: i

    raised = a
    numerator = 1
    denominator = 1
    do i = 1, 32
      if (raised >= 32) exit
      numerator = numerator*raised
      denominator = denominator*(raised + 0.5_ep)
      raised = raised + 1
    end do
    exponent = 0
    do i = size(series), 1, -1
      exponent = series(i) + exponent/raised**2
    end do
    gamma_ratio = sqrt(raised)*exp(exponent/raised)*numerator/denominator
  end function gamma_ratio

  pure subroutine positive_sum(f, nu1, nu2, digits, total, status)
    real(ep), intent(in) :: f
    integer, intent(in) :: nu1, nu2, digits
    real(ep), intent(out) :: total
    integer, intent(out) :: status
    type(beta_variable) :: at
    real(ep) :: finite_part, first, log_error, nested
    integer(i8) :: n, p

    status = ok
    at = variable_of(f, nu1, nu2)
    finite_part = log_a(at, nu1, nu2)
    total = exp(finite_part)
    if (mod(nu1, 2) == 0) return
    if (nu2 == 1) then
      total = total + 2/pi*atan2(sqrt(at%x), sqrt(at%y))
      return
    end if
    first = nu2*at%log_x/2 + log(sqrt(at%y/pi)/gamma_ratio((nu2 + 1)/2.0_ep))
    log_error = finite_part - (digits + 1)*log_ten
    ! Without a finite part the paper sums to its machine's resolution: here, to a double's.
    if (nu1 == 1) log_error = first - 19*log_ten
    n = term_count(at, nu2, log_error, most_terms)
    if (n >= most_terms) then
      status = out_of_range
      return
    end if
    nested = 1
    do p = n, 1, -1
      nested = 1 + nested*(at%x*(nu2 + 2*p - 1)/(nu2 + 2*p))
    end do
    total = total + exp(first)*nested
  end subroutine positive_sum

  !> The logarithm of the finite sum, whose terms are, for s = nu1/2 - 1, nu1/2 - 2, ... >= 0,
  !> x**(nu2/2) y**s Gamma(nu2/2 + s) / (Gamma(nu2/2) Gamma(s + 1)). One form serves both parities.
  pure real(ep) function log_a(at, nu1, nu2)
    type(beta_variable), intent(in) :: at
    integer, intent(in) :: nu1, nu2
    real(ep), parameter :: large = 2.0_ep**3000
    real(ep) :: nested, one
    integer :: twice_s, rescalings

    log_a = log_zero
    if (nu1 == 1) return
    nested = 1
    one = 1
    rescalings = 0
    do twice_s = nu1 - 2, 2, -2
      nested = one + nested*(at%y*(nu2 + twice_s - 2)/twice_s)
      if (nested > large) then
        nested = nested/large
        one = one/large
        rescalings = rescalings + 1
      end if
    end do
    ! The smallest s is 1/2 when nu1 is odd, and otherwise 0.
    if (mod(nu1, 2) == 1) nested = nested*2*sqrt(at%y/pi)*gamma_ratio(nu2/2.0_ep)
    log_a = nu2*at%log_x/2 + log(nested) + rescalings*log(large)
  end function log_a

  !> The least N whose bound on the remainder is within the error, or `limit` if none is below it.
  !> With m = (nu2 + 1)/2 + N, the bound is 2 asin(sqrt(x)) x**m G/sqrt(pi), where the ratio
  !> G = Gamma(m + 1)/Gamma(m + 1/2) only rises. So the N that would do for the present G is never
  !> past the least.
  pure integer(i8) function term_count(at, nu2, log_error, limit) result(n)
    type(beta_variable), intent(in) :: at
    integer, intent(in) :: nu2
    real(ep), intent(in) :: log_error
    integer(i8), intent(in) :: limit
    real(ep) :: factor, least_m, needed
    integer :: step

    factor = 2*atan2(sqrt(at%x), sqrt(at%y))/sqrt(pi)
    least_m = (nu2 + 1)/2.0_ep
    n = 0
    do step = 1, 200
      needed = (log_error - log(factor*gamma_ratio(least_m + n + 0.5_ep)))/at%log_x - least_m
      if (needed <= n) return
      if (needed >= limit) exit
      n = ceiling(needed, i8)
    end do
    n = limit
  end function term_count
end module pyhydro_fisher_snedecor
