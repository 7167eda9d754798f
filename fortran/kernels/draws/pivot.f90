!> Pivotal draws: the parameters under which a given uniform sample would have produced the
!> record's L-moments.
module pivot
  use families, only: base_variate, standard_quantiles
  use kernel_codes, only: pearson => family_pearson, galton => family_galton, &
                          gev => family_gev, table_skews
  use pyhydro_kinds, only: dp, not_a_number
  use pearson_table, only: tabulated_sample, take_scores, sums_at
  use problems, only: problem, published
  use sample_lmoments, only: lmoment_weights, weighted_sums
  implicit none(type, external)
  private
  public :: pivotal_draws

  real(dp), parameter :: widest_shape = 40, tolerance = 1.0e-9_dp

  !> One sample of base variates y, with the weights of its L-moments and room for its quantiles.
  type :: workspace
    integer :: family
    real(dp), allocatable :: w(:, :), y(:), z(:)
    type(tabulated_sample) :: tabulated
  end type workspace

contains

  !> The L-moments of (1 - exp(-k y))/k in one pass, for a shape at which that loses few digits.
  pure subroutine power_sums(n, y, w, k, l)
    integer, intent(in) :: n
    real(dp), intent(in) :: y(n), w(n, 3), k
    real(dp), intent(out) :: l(3)
    real(dp) :: first, second, third, z
    integer :: i

    first = 0
    second = 0
    third = 0
    !$omp simd private(z) reduction(+:first, second, third)
    do i = 1, n
      z = 1 - exp(-k*y(i))
      first = first + z
      second = second + w(i, 2)*z
      third = third + w(i, 3)*z
    end do
    l = [first/n, second, third]/k
  end subroutine power_sums

  pure subroutine lmoments_at(s, table, k, l)
    type(workspace), intent(inout) :: s
    real(dp), intent(in), contiguous :: table(:)
    real(dp), intent(in) :: k
    real(dp), intent(out) :: l(3)

    if (s%tabulated%usable .and. abs(k) < table_skews) then
      call sums_at(s%tabulated, table, k, l)
      ! A sample crowded on the law's bound has too few digits in the table.
      if (l(2) > 0.02_dp) return
    end if
    if (s%family /= pearson .and. abs(k) > 1.0e-3_dp .and. abs(k) < 2) then
      call power_sums(size(s%y), s%y, s%w, k, l)
      return
    end if
    call standard_quantiles(s%family, size(s%y), s%y, k, s%z)
    call weighted_sums(s%z, s%w, l)
  end subroutine lmoments_at

  !> As `base_variate`, in a loop that takes several logarithms at once.
  pure subroutine gumbel_variates(n, u, y)
    integer, intent(in) :: n
    real(dp), intent(in) :: u(n)
    real(dp), intent(out) :: y(n)
    integer :: i

    !$omp simd
    do i = 1, n
      y(i) = log(u(i))
    end do
    !$omp simd
    do i = 1, n
      y(i) = -log(-y(i))
    end do
  end subroutine gumbel_variates

  !> Each column of u is a sorted uniform sample, or its normal scores for a family based on
  !> those. `record` holds l1, l2 and l3 of the sample that the family sees. `table` is that of
  !> `pearson_table`, or has one entry. A held location, which must not be a bound, swaps tau3
  !> for l1/l2.
  pure subroutine pivotal_draws(p, record, start, u, table, draws)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: record(3), start, u(:, :)
    real(dp), intent(in), contiguous :: table(:)
    real(dp), intent(out) :: draws(:, :)
    type(workspace) :: s
    real(dp) :: l(3), k, scale
    integer :: draw, i, n

    n = size(u, 1)
    s%family = p%family
    allocate (s%w, source=lmoment_weights(n, 3))
    allocate (s%y(n), s%z(n))
    do draw = 1, size(u, 2)
      if (p%family == pearson .or. p%family == galton) then
        s%y(:) = u(:, draw)
      else if (p%family == gev) then
        call gumbel_variates(n, u(:, draw), s%y)
      else
        do i = 1, n
          s%y(i) = base_variate(p%family, [u(i, draw), 1 - u(i, draw)])
        end do
      end if
      if (size(table) > 1) call take_scores(s%tabulated, s%y, s%w)
      if (p%held(3)) then
        k = p%held_at(3)
        call lmoments_at(s, table, k, l)
      else
        call solve_shape(p, record, start, s, table, k, l)
      end if
      scale = record(2)/l(2)
      if (p%held(1)) then
        if (p%held(3)) scale = (record(1) - p%held_at(1))/l(1)
        draws(:, draw) = published(p, [p%held_at(1), scale, k, 0.0_dp])
      else
        draws(:, draw) = published(p, [record(1) - scale*l(1), scale, k, 0.0_dp])
      end if
      if (.not. scale > 0) draws(:, draw) = not_a_number
    end do
  end subroutine pivotal_draws

  !> The secant method on a monotonic ratio, kept inside a bracket once it has one.
  pure subroutine solve_shape(p, record, start, s, table, k, l)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: record(3), start
    type(workspace), intent(inout) :: s
    real(dp), intent(in), contiguous :: table(:)
    real(dp), intent(out) :: k, l(3)
    real(dp) :: r, last_k, last_r, last_l(3), far_k, next
    logical :: bracketed
    integer :: iteration

    k = start
    last_k = k
    last_r = 0
    last_l = 0
    far_k = k
    bracketed = .false.
    do iteration = 1, 100
      call lmoments_at(s, table, k, l)
      r = l(3)/l(2) - record(3)/record(2)
      if (p%held(1)) r = l(1)/l(2) - (record(1) - p%held_at(1))/record(2)
      if (abs(r) < tolerance) return
      if (r*last_r < 0) far_k = last_k
      bracketed = bracketed .or. r*last_r < 0
      next = k + 0.1_dp
      if (iteration > 1) next = k - r*(k - last_k)/(r - last_r)
      ! The secant's error is about the product of its last two, so this step needs no check.
      if (iteration > 2 .and. abs((next - k)*(next - last_k)) < 10*tolerance) then
        l = l + (l - last_l)*((next - k)/(k - last_k))
        k = next
        return
      end if
      if (bracketed) then
        if (.not. (next - k)*(next - far_k) < 0) next = (k + far_k)/2
      else
        next = k + sign(min(abs(next - k), 0.5_dp + abs(k)/2), next - k)
      end if
      if (.not. abs(next) < widest_shape) exit
      last_k = k
      last_r = r
      last_l = l
      k = next
    end do
    l = not_a_number
  end subroutine solve_shape
end module pivot
