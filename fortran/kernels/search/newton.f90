!> Climbs to the nearest maximum of a problem: Newton's method, damped where the surface is not
!> concave, with a line search, and with parameters resting on their limits when pushed there.
module newton
  use kernel_codes, only: law_size
  use kinds, only: dp
  use objectives, only: objective, differentiate
  use problems, only: problem, free, complete, move
  implicit none(type, external)
  private
  public :: climb, enter_support

  !> Twice the gain that a last Newton step promises. That step is taken, and leaves its square.
  real(dp), parameter :: tolerance = 1.0e-9_dp
  real(dp), parameter :: longest(4) = [10.0_dp, 1.5_dp, 0.3_dp, 0.3_dp]
  !> Against the sample's quartiles, a scale this small is the likelihood's spike on one value.
  real(dp), parameter :: collapsed = 1.0e-10_dp

contains

  !> Changes a starting point until every observation has a density.
  pure subroutine enter_support(p, theta, found)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    logical, intent(out) :: found
    real(dp) :: start(law_size), trial(law_size), factor
    logical :: moves(law_size)
    integer :: attempt, way

    moves = free(p)
    start = min(p%highest, max(p%lowest, theta))
    theta = complete(p, start)
    found = objective(p, theta) > -huge(theta)
    do attempt = 1, 60
      factor = 1 + 0.05_dp*2.0_dp**attempt
      do way = 1, 5
        if (found) return
        trial = start
        select case (way)
        case (1)
          trial(2) = start(2)*factor
        case (2)
          trial(3:) = start(3:)/factor
        case (3)
          trial(1) = start(1) - start(2)*(factor - 1)
        case (4)
          trial(1) = start(1) + start(2)*(factor - 1)
        case default
          trial(3:) = start(3:)*factor
        end select
        trial = merge(min(p%highest, max(p%lowest, trial)), start, moves)
        if (all(trial == start)) cycle
        theta = complete(p, trial)
        found = objective(p, theta) > -huge(theta)
      end do
    end do
  end subroutine enter_support

  pure subroutine climb(p, theta, f, converged)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    logical, intent(out) :: converged
    real(dp) :: g(law_size), h(law_size, law_size), step(law_size), trial(law_size), next_f
    real(dp) :: next_g(law_size), next_h(law_size, law_size), gain
    logical :: concave, found
    integer :: iteration, halving

    converged = .false.
    theta = complete(p, min(p%highest, max(p%lowest, theta)))
    call differentiate(p, theta, f, g, h)
    if (f < -huge(f)) then
      call enter_support(p, theta, found)
      if (.not. found) return
      call differentiate(p, theta, f, g, h)
    end if
    do iteration = 1, 300
      call bounded_step(p, theta, g, h, step, concave)
      gain = dot_product(g, step)
      if (.not. abs(gain) <= huge(gain) .or. theta(2) < collapsed) return
      if (concave .and. gain < tolerance) then
        theta = clipped_move(p, theta, step)
        f = f + gain/2
        converged = .true.
        return
      end if
      step = step/max(1.0_dp, maxval(abs(step)/longest))
      do halving = 1, 40
        trial = clipped_move(p, theta, step)
        call differentiate(p, trial, next_f, next_g, next_h)
        if (next_f > f) exit
        ! Rounding in a long sum can hide a gain this small.
        converged = concave .and. gain < 1.0e-11_dp*(abs(f) + 1.0e4_dp)
        if (converged) return
        step = step/2
      end do
      if (halving > 40) return
      theta = trial
      f = next_f
      g = next_g
      h = next_h
    end do
  end subroutine climb

  pure function clipped_move(p, theta, step) result(moved)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size), step(law_size)
    real(dp) :: moved(law_size)

    moved = move(p, theta, step)
    if (any((moved < p%lowest .or. moved > p%highest) .and. free(p))) then
      moved = complete(p, min(p%highest, max(p%lowest, moved)))
    end if
  end function clipped_move

  !> The Newton step among the parameters that are not pressed against a limit.
  pure subroutine bounded_step(p, theta, g, h, step, concave)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size), g(law_size), h(law_size, law_size)
    real(dp), intent(out) :: step(law_size)
    logical, intent(out) :: concave
    logical :: moves(law_size), blocked(law_size), solved
    real(dp) :: damping
    integer :: pass, attempt

    moves = free(p) .and. .not. outward(g)
    do pass = 1, law_size
      damping = 0
      do attempt = 1, 30
        call solve(h, g, moves, damping, step, solved)
        if (solved) exit
        damping = max(1.0e-4_dp, 5*damping)
      end do
      concave = solved .and. damping == 0
      blocked = moves .and. outward(step)
      if (.not. any(blocked)) exit
      moves = moves .and. .not. blocked
    end do

  contains

    pure function outward(direction)
      real(dp), intent(in) :: direction(law_size)
      logical :: outward(law_size)
      outward = theta <= p%lowest .and. direction < 0 .or. theta >= p%highest .and. direction > 0
    end function outward
  end subroutine bounded_step

  !> Solves (-h + damping |diag h|) step = g, if that matrix is positive definite.
  pure subroutine solve(h, g, moves, damping, step, solved)
    real(dp), intent(in) :: h(law_size, law_size), g(law_size), damping
    logical, intent(in) :: moves(law_size)
    real(dp), intent(out) :: step(law_size)
    logical, intent(out) :: solved
    real(dp) :: a(law_size, law_size), ratio
    integer :: i, j

    step = merge(g, 0.0_dp, moves)
    do j = 1, law_size
      a(:, j) = merge(-h(:, j), 0.0_dp, moves .and. moves(j))
      a(j, j) = merge(a(j, j) + damping*(abs(a(j, j)) + 1.0e-6_dp), 1.0_dp, moves(j))
    end do
    do j = 1, law_size
      solved = a(j, j) > 0
      if (.not. solved) return
      do i = j + 1, law_size
        ratio = a(j, i)/a(j, j)
        a(:, i) = a(:, i) - ratio*a(:, j)
        step(i) = step(i) - ratio*step(j)
      end do
    end do
    do j = law_size, 1, -1
      step(j) = (step(j) - dot_product(a(j + 1:, j), step(j + 1:)))/a(j, j)
    end do
  end subroutine solve
end module newton
