!> How a site's floods agree with its neighbours' in the same years. Under a GEV with the
!> distribution function F, a flood x has the normal score z = inv(Phi)(F(x)). The neighbours expect
!> that score to have a mean m and a variance v. The copula's density is t(z; m, v)/phi(z), in which
!> t is Student's density with that mean and variance, and phi is the standard normal one.
module storm_copula
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: add_log_copula

  !> A shape that is nearer to zero is taken as this, which changes a score by about as much.
  real(dp), parameter :: least_shape = 1.0e-8_dp

contains

  !> Adds the log-density of one flood's score at each node to f, up to a constant. The table has
  !> the normal scores of Gumbel variates, at even steps over the span. A flood that lies beyond the
  !> span, or outside a node's support, has the score of the nearer end.
  pure subroutine add_log_copula(x, mean, variance, freedom, span, table, location, scale, &
                                 shapes, f)
    real(dp), intent(in) :: x, mean, variance, freedom, span(2)
    real(dp), contiguous, intent(in) :: table(0:), location(:), scale(:), shapes(:)
    real(dp), contiguous, intent(inout) :: f(:)
    real(dp) :: scores(size(f)), variates(size(f))
    real(dp) :: k, base, last, steps_per_unit, place, precision
    integer :: j, cell

    !$omp simd private(k, base)
    do j = 1, size(f)
      k = sign(max(abs(shapes(j)), least_shape), shapes(j))
      base = max(1 - k*(x - location(j))/scale(j), tiny(x))
      variates(j) = -log(base)/k
    end do

    last = size(table) - 1
    steps_per_unit = last/(span(2) - span(1))
    do j = 1, size(f)
      place = (variates(j) - span(1))*steps_per_unit
      ! A NaN fails the comparison, and so stays inside the table.
      place = merge(min(place, last), 0.0_dp, place > 0)
      cell = min(int(place), size(table) - 2)
      scores(j) = table(cell) + (place - cell)*(table(cell + 1) - table(cell))
    end do

    precision = 1/(variance*(freedom - 2))
    !$omp simd
    do j = 1, size(f)
      f(j) = f(j) + (scores(j)**2 - (freedom + 1)*log(1 + precision*(scores(j) - mean)**2))/2
    end do
  end subroutine add_log_copula

end module storm_copula
