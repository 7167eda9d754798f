!> Nelder and Mead's search, for a posterior whose priors have edges or corners.
module simplex
  use kernel_codes, only: law_size
  use pyhydro_kinds, only: dp
  use objectives, only: objective
  use problems, only: problem, free, move
  implicit none(type, external)
  private
  public :: crawl

contains

  !> Restarts from its own answer until that no longer improves.
  pure subroutine crawl(p, theta, f, converged)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    logical, intent(out) :: converged
    real(dp) :: last
    integer :: restart

    f = objective(p, theta)
    do restart = 1, 40
      last = f
      call descend(p, merge(0.1_dp, -0.03_dp, mod(restart, 2) == 1), theta, f)
      converged = restart > 2 .and. f - last < 1.0e-10_dp*(1 + abs(f))
      if (converged) return
    end do
  end subroutine crawl

  pure subroutine descend(p, width, theta, f)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: width
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    real(dp) :: corners(law_size, law_size + 1), heights(law_size + 1), centre(law_size)
    real(dp) :: trial(law_size), further(law_size), height
    logical :: moves(law_size)
    integer :: n, i, iteration, best, worst

    moves = free(p)
    corners = 0
    n = 1
    do i = 1, law_size
      if (.not. moves(i)) cycle
      n = n + 1
      corners(i, n) = width
    end do
    heights(:n) = [(at(corners(:, i)), i=1, n)]
    do iteration = 1, 2000
      best = maxloc(heights(:n), 1)
      worst = minloc(heights(:n), 1, back=.true.)
      if (maxval(abs(corners(:, :n) - spread(corners(:, best), 2, n))) < 1.0e-10_dp) exit
      centre = (sum(corners(:, :n), 2) - corners(:, worst))/(n - 1)
      trial = 2*centre - corners(:, worst)
      height = at(trial)
      if (height > heights(best)) then
        further = 2*trial - centre
        if (at(further) > height) trial = further
      else if (count(heights(:n) < height) < 2) then
        trial = (centre + corners(:, worst))/2
      end if
      height = at(trial)
      if (height > heights(worst)) then
        corners(:, worst) = trial
        heights(worst) = height
      else
        corners(:, :n) = (corners(:, :n) + spread(corners(:, best), 2, n))/2
        heights(:n) = [(at(corners(:, i)), i=1, n)]
      end if
    end do
    f = maxval(heights(:n))
    theta = move(p, theta, corners(:, maxloc(heights(:n), 1)))

  contains

    pure real(dp) function at(step)
      real(dp), intent(in) :: step(law_size)
      at = objective(p, move(p, theta, step))
    end function at
  end subroutine descend
end module simplex
