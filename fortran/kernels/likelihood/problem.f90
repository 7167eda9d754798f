!> A likelihood or posterior to explore: a family, its constraints, and one standardised sample.
module problems
  use families, only: bounded_form, working_form, quantile
  use kernel_codes, only: law_size, prior_size, pareto => family_pareto, poisson => family_poisson
  use pyhydro_kinds, only: dp, infinity
  use sample_lmoments, only: present_count
  implicit none(type, external)
  private
  public :: describe, load, free, complete, move, published, working, closest

  type, public :: problem
    integer :: family
    !> -1 for a law of minima, which is fitted to the mirrored sample.
    real(dp) :: sense
    !> The published location is a bound of the law (see `families`).
    logical :: bounded
    !> Location and scale are held at published values, the shapes at working ones.
    logical :: held(law_size)
    real(dp) :: given(law_size), held_at(law_size)
    !> Limits on the working parameters.
    real(dp) :: lowest(law_size), highest(law_size)
    integer :: prior(law_size)
    real(dp) :: prior_values(prior_size, law_size)
    !> For a profile: the quantile at `tails` equals `level`, by the choice of this parameter.
    integer :: solved = 0
    real(dp) :: level = 0, tails(2) = 0.5_dp
    !> The sample is (sense*x - centre)/unit: sorted exact values, then weighted intervals.
    real(dp) :: centre = 0, unit = 1
    real(dp), allocatable :: x(:), intervals(:, :), weights(:)
  end type problem

contains

  pure type(problem) function describe(family, sense, bounded, held, given, lowest, highest, &
                                       prior, prior_values) result(p)
    integer, intent(in) :: family, sense, prior(:)
    logical, intent(in) :: bounded, held(:)
    real(dp), intent(in) :: given(:), lowest(:), highest(:), prior_values(:, :)

    p%family = family
    p%sense = sense
    p%bounded = bounded
    p%held = held
    p%given = given
    p%lowest = lowest
    p%highest = highest
    p%prior = prior
    p%prior_values = prior_values
    call rescale(p)
  end function describe

  pure subroutine rescale(p)
    type(problem), intent(inout) :: p

    p%held_at = p%given
    p%held_at(1) = (p%sense*p%given(1) - p%centre)/p%unit
    p%held_at(2) = merge(p%sense, 1.0_dp, p%bounded)*p%given(2)/p%unit
  end subroutine rescale

  !> f2py cannot pass an empty array, so x may end in NaNs and an interval may weigh nothing.
  pure subroutine load(p, x, intervals, weights)
    type(problem), intent(inout) :: p
    real(dp), intent(in) :: x(:), intervals(:, :), weights(:)

    if (all(weights == 0)) then
      call standardise(p, x(:present_count(x)), intervals(:, :0), weights(:0))
    else
      call standardise(p, x(:present_count(x)), &
                       reshape(pack(intervals, spread(weights /= 0, 1, 2)), &
                               [2, count(weights /= 0)]), pack(weights, weights /= 0))
    end if
  end subroutine load

  !> Takes the sorted values x. Quartiles standardise them, since an outlier cannot move those.
  pure subroutine standardise(p, x, intervals, weights)
    type(problem), intent(inout) :: p
    real(dp), intent(in) :: x(:), intervals(:, :), weights(:)
    real(dp), allocatable :: ends(:)
    integer :: n, i

    n = size(x)
    p%centre = 0
    p%unit = 0
    if (n > 0) then
      p%centre = p%sense*(x((n + 1)/2)/2 + x(n/2 + 1)/2)
      p%unit = x(n - n/4) - x(n/4 + 1)
      if (p%unit <= 0) p%unit = x(n) - x(1)
    end if
    if (p%unit <= 0) then
      ends = [x, pack(intervals, abs(intervals) <= huge(x))]
      p%centre = p%sense*sum(ends)/max(1, size(ends))
      p%unit = maxval(ends) - minval(ends)
    end if
    if (p%family == poisson .or. .not. p%unit > 0) p%unit = 1
    if (p%family == poisson) p%centre = 0
    if (p%bounded .and. p%held(1)) p%centre = p%sense*p%given(1)
    if (p%sense > 0) then
      p%x = (x - p%centre)/p%unit
      p%intervals = (intervals - p%centre)/p%unit
    else
      p%x = (-x(n:1:-1) - p%centre)/p%unit
      p%intervals = (-intervals(2:1:-1, :) - p%centre)/p%unit
    end if
    p%weights = weights
    call rescale(p)
    if (p%family /= pareto .or. p%held(1)) return
    ! The likelihood rises with the threshold, which only the smallest observation stops.
    p%highest(1) = infinity
    if (n > 0) p%highest(1) = p%x(1)
    do i = 1, size(weights)
      if (weights(i) > 0) p%highest(1) = min(p%highest(1), p%intervals(2, i))
    end do
  end subroutine standardise

  pure function free(p)
    type(problem), intent(in) :: p
    logical :: free(law_size)
    integer :: i

    free = .not. p%held .and. [(i, i=1, law_size)] /= p%solved
  end function free

  !> Sets the parameters that are not free from those that are.
  pure function complete(p, trial) result(theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: trial(law_size)
    real(dp) :: theta(law_size), form(law_size), offset, reach

    theta = merge(p%held_at, trial, p%held)
    offset = 0
    if (p%bounded .and. any(p%held(:2))) then
      form = bounded_form(p%family, [0.0_dp, 1.0_dp, theta(3:)])
      if (p%held(1)) offset = form(1)
      if (p%held(2)) theta(2) = theta(2)/form(2)
    end if
    if (p%solved /= 0) then
      reach = quantile(p%family, p%tails, theta(3:)) - offset
      if (p%solved == 1) theta(1) = p%level - theta(2)*reach
      if (p%solved == 2) theta(2) = (p%level - theta(1))/reach
    end if
    theta(1) = theta(1) - theta(2)*offset
  end function complete

  !> The point a step away, in the local units of `log_likelihood`.
  pure function move(p, theta, step) result(moved)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size), step(law_size)
    real(dp) :: moved(law_size)
    moved = complete(p, [theta(1) + step(1)*theta(2), theta(2)*exp(step(2)), theta(3:) + step(3:)])
  end function move

  !> The law's own parameters, in the unit of the data.
  pure function published(p, theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    real(dp) :: published(law_size)

    published = theta
    if (p%bounded) then
      ! A shape of zero sends the bound to infinity. This one is as good, and can be written down.
      published(3) = sign(max(abs(theta(3)), 1.0e-6_dp), theta(3))
      published = bounded_form(p%family, published)
      published(2) = p%sense*published(2)
    end if
    published(:2) = [p%sense*(p%centre + p%unit*published(1)), p%unit*published(2)]
  end function published

  pure function working(p, parameters) result(theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: parameters(4)
    real(dp) :: theta(law_size)

    theta = [(p%sense*parameters(1) - p%centre)/p%unit, parameters(2)/p%unit, parameters(3:)]
    if (.not. p%bounded) return
    theta(2) = p%sense*theta(2)
    theta = working_form(p%family, theta)
  end function working

  !> The working form of an estimate, put back on any limit that rounding has carried it over.
  pure function closest(p, parameters) result(theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: parameters(4)
    real(dp) :: theta(law_size)
    theta = complete(p, min(p%highest, max(p%lowest, working(p, parameters))))
  end function closest
end module problems
