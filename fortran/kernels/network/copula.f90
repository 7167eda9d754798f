!> How a site's floods agree with its neighbours' in the same years. Under a GEV with the
!> distribution function F, a flood x has the normal score z = inv(Phi)(F(x)). The neighbours expect
!> that score to have a mean m and a variance v. The copula's density is t(z; m, v)/phi(z), in which
!> t is Student's density with that mean and variance, and phi is the standard normal one.
module storm_copula
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: log_copulas

  !> A shape that is nearer to zero is taken as this, which changes a score by about as much.
  real(dp), parameter :: least_shape = 1.0e-8_dp
  !> So many floods share one logarithm of Student's kernel. Their product is far from overflow.
  integer, parameter :: floods_per_logarithm = 16

contains

  !> Gives the log-density of the floods' scores at each node, up to a constant. The table has the
  !> normal scores of Gumbel variates, at even steps over the span. A flood that lies beyond the
  !> span, or outside a node's support, has the score of the nearer end.
  pure subroutine log_copulas(x, means, variances, freedom, span, table, location, scale, shapes, f)
    real(dp), intent(in) :: x(:), means(:), variances(:), freedom, span(2)
    real(dp), contiguous, intent(in) :: table(0:), location(:), scale(:), shapes(:)
    real(dp), contiguous, intent(out) :: f(:)
    real(dp), allocatable :: by_shape(:), shape_over_scale(:), scores(:), products(:)
    real(dp) :: precision
    integer :: i, j

    allocate (by_shape(size(f)), shape_over_scale(size(f)), scores(size(f)), products(size(f)))
    by_shape(:) = 1/sign(max(abs(shapes), least_shape), shapes)
    shape_over_scale(:) = 1/(by_shape*scale)
    f = 0
    products(:) = 1
    do i = 1, size(x)
      call normal_scores(x(i), span, table, location, shape_over_scale, by_shape, scores)
      precision = 1/(variances(i)*(freedom - 2))
      !$omp simd
      do j = 1, size(f)
        f(j) = f(j) + scores(j)**2/2
        products(j) = products(j)*(1 + precision*(scores(j) - means(i))**2)
      end do
      if (mod(i, floods_per_logarithm) /= 0 .and. i < size(x)) cycle
      !$omp simd
      do j = 1, size(f)
        f(j) = f(j) - (freedom + 1)*log(products(j))/2
      end do
      products(:) = 1
    end do
  end subroutine log_copulas

  !> Gives the normal score of one flood at each node.
  pure subroutine normal_scores(x, span, table, location, shape_over_scale, by_shape, scores)
    real(dp), intent(in) :: x, span(2)
    real(dp), contiguous, intent(in) :: table(0:), location(:), shape_over_scale(:), by_shape(:)
    real(dp), contiguous, intent(out) :: scores(:)
    real(dp) :: variates(size(scores))
    real(dp) :: base, last, steps_per_unit, place
    integer :: j, cell

    !$omp simd private(base)
    do j = 1, size(scores)
      base = max(1 - (x - location(j))*shape_over_scale(j), tiny(x))
      variates(j) = -log(base)*by_shape(j)
    end do

    last = size(table) - 1
    steps_per_unit = last/(span(2) - span(1))
    do j = 1, size(scores)
      place = (variates(j) - span(1))*steps_per_unit
      ! A NaN fails the comparison, and so stays inside the table.
      place = merge(min(place, last), 0.0_dp, place > 0)
      cell = min(int(place), size(table) - 2)
      scores(j) = table(cell) + (place - cell)*(table(cell + 1) - table(cell))
    end do
  end subroutine normal_scores

end module storm_copula
