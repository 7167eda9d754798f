!> The beta law on (0, 1), with shapes p and q.
module beta_family
  use density_terms, only: terms
  use pyhydro_kinds, only: dp
  use special, only: digamma, trigamma, log_beta, beta_tails
  implicit none(type, external)
  private
  public :: beta_terms, beta_quantile

contains

  !> Every z must lie in the support.
  pure subroutine beta_terms(n, z, p, q, derivatives, t)
    integer, intent(in) :: n
    real(dp), intent(in) :: z(n), p, q
    logical, intent(in) :: derivatives
    type(terms), intent(inout) :: t
    integer :: i

    !$omp simd
    do i = 1, n
      t%k(i) = log(z(i))
      t%m(i) = log(1 - z(i))
    end do
    t%l(:n) = (p - 1)*t%k(:n) + (q - 1)*t%m(:n) - log_beta(p, q)
    if (.not. derivatives) return
    t%zk(:n) = 1/z
    t%zm(:n) = -1/(1 - z)
    t%z(:n) = (p - 1)*t%zk(:n) + (q - 1)*t%zm(:n)
    t%zz(:n) = (1 - p)*t%zk(:n)**2 + (1 - q)*t%zm(:n)**2
    t%k(:n) = t%k(:n) + (digamma(p + q) - digamma(p))
    t%m(:n) = t%m(:n) + (digamma(p + q) - digamma(q))
    t%km(:n) = trigamma(p + q)
    t%kk(:n) = t%km(:n) - trigamma(p)
    t%mm(:n) = t%km(:n) - trigamma(q)
  end subroutine beta_terms

  !> Newton's method on the logarithm of the smaller tail, which is concave in the log-odds.
  pure real(dp) function beta_quantile(p, q, goal) result(u)
    real(dp), intent(in) :: p, q, goal(2)
    real(dp) :: odds, tails(2), step
    integer :: iteration, side

    side = minloc(goal, 1)
    odds = log(p/q)
    do iteration = 1, 200
      u = 1/(1 + exp(-odds))
      tails = beta_tails(p, q, u)
      if (.not. tails(side) > 0) return
      step = (3 - 2*side)*log(goal(side)/tails(side))*tails(side) &
             /exp(p*log(u) + q*log(1 - u) - log_beta(p, q))
      odds = odds + sign(min(abs(step), 3*sqrt(1/p + 1/q)), step)
      if (abs(step) < 1.0e-8_dp) exit
    end do
    u = 1/(1 + exp(-odds))
  end function beta_quantile
end module beta_family
