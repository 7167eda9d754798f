!> Profile-likelihood intervals. The search walks out from the maximum, each point starting from
!> the last one inside, until the root of the deviance reaches the normal quantile.
module profile
  use families, only: bounded_form, quantile
  use kernel_codes, only: law_size, of_level, pareto => family_pareto
  use pyhydro_kinds, only: dp, infinity, not_a_number
  use maximum, only: runaway
  use objectives, only: objective
  use problem_search, only: climb
  use problems, only: problem, published
  implicit none(type, external)
  private
  public :: profile_interval

contains

  !> The two ends, in no order. An end is infinite, or the end of the parameter's range, where the
  !> likelihood never falls far enough. It is NaN if the search fails.
  pure function profile_interval(p, best, subject, tails, root) result(ends)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: best(law_size), tails(2), root
    integer, intent(in) :: subject
    real(dp) :: ends(2), seen(2), form(law_size)
    integer :: side

    seen = merge(tails, tails(2:1:-1), p%sense > 0)
    do side = 1, 2
      ends(side) = profile_end(p, best, subject, seen, 2.0_dp*side - 3, root)
    end do
    form = published(p, best)
    select case (subject)
    case (1, of_level)
      ends = p%sense*(p%centre + p%unit*ends)
    case (2)
      ends = sign(p%unit*exp(ends), form(2))
    case default
      if (.not. p%bounded) return
      do side = 1, 2
        form = best
        form(subject) = merge(0.0_dp, ends(side), ends(side)*best(subject) < -huge(root))
        form = bounded_form(p%family, form)
        ends(side) = form(subject)
      end do
    end select
  end function profile_interval

  !> One end, as a working value; for the scale, the logarithm of its size.
  pure real(dp) function profile_end(whole, best, subject, tails, direction, root) result(v)
    type(problem), intent(in) :: whole
    real(dp), intent(in) :: best(law_size), tails(2), direction, root
    integer, intent(in) :: subject
    type(problem) :: p
    real(dp) :: inside(law_size), theta(law_size), top, f, r, origin, first_step, step, edge
    real(dp) :: r_in, v_in, r_out, v_out
    logical :: converged, bracketed
    integer :: iteration

    p = whole
    top = objective(p, best)
    call prepare(p, best, subject, tails, origin, first_step)
    v = origin
    if (.not. abs(origin) <= huge(v)) return
    edge = direction*infinity
    if (subject == 1 .or. subject == 3 .or. subject == 4) then
      edge = merge(p%highest(subject), p%lowest(subject), direction > 0)
    end if
    inside = best
    v_in = origin
    r_in = 0
    v_out = origin
    r_out = 0
    bracketed = .false.
    step = first_step*max(root, 0.01_dp)/2
    do iteration = 1, 400
      v = v_in + direction*step
      if (direction*(v - edge) > 0) v = edge
      theta = inside
      call constrain(p, subject, v, theta)
      call climb(p, theta, f, converged)
      r = sqrt(2*max(0.0_dp, top - f))
      ! A deep fall far from the last point may be another, lower ridge: go back and look closer.
      if (.not. converged .or. r > r_in + 2) then
        step = abs(v - v_in)/2
        if (step > 1.0e-9_dp*first_step) cycle
        v = merge(v_in, not_a_number, converged .or. f < -huge(f))
        if (abs(v_in - origin) > 1.0e3_dp*first_step) v = direction*infinity
        return
      end if
      if (r < root + 1.0e-6_dp) then
        if (unbounded(p, theta, subject) .or. abs(v - origin) > 1.0e9_dp*first_step .or. &
            v == edge .and. subject /= 1) v = direction*infinity
        if (v == edge .or. abs(v) > huge(v)) return
      end if
      if (abs(r - root) < 1.0e-6_dp) return
      if (r < root) then
        step = abs(v - v_in)*min(2.5_dp, 1.02_dp*(root - r)/max(r - r_in, 1.0e-12_dp))
        v_in = v
        r_in = r
        inside = theta
      else
        bracketed = .true.
        v_out = v
        r_out = r
      end if
      if (bracketed) then
        if (abs(v_out - v_in) < 1.0e-9_dp*first_step) return
        step = abs(v_out - v_in)*merge(0.5_dp, (root - r_in)/(r_out - r_in), mod(iteration, 8) == 0)
      end if
    end do
    v = not_a_number
  end function profile_end

  !> The shape has run away, or a bound has receded as far as the limits let it.
  pure logical function unbounded(p, theta, subject)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    integer, intent(in) :: subject

    unbounded = runaway(p, theta) .or. p%bounded .and. subject <= 2 .and. &
                any(.not. p%held(3:) .and. abs(theta(3:)) <= &
                    min(abs(p%lowest(3:)), abs(p%highest(3:))))
  end function unbounded

  !> Sets up the constraint, and gives the subject's estimate and a rough standard error.
  pure subroutine prepare(p, best, subject, tails, origin, step)
    type(problem), intent(inout) :: p
    real(dp), intent(in) :: best(law_size), tails(2)
    integer, intent(in) :: subject
    real(dp), intent(out) :: origin, step
    real(dp) :: form(law_size), reach

    step = 1/sqrt(size(p%x) + sum(abs(p%weights)))
    form = best
    if (p%bounded) form = bounded_form(p%family, best)
    select case (subject)
    case (of_level)
      p%tails = tails
      reach = quantile(p%family, tails, best(3:))
      origin = best(1) + best(2)*reach
      step = step*best(2)*max(1.0_dp, abs(reach))
      if (p%held(1)) step = min(step, abs(origin - form(1)))
    case (1)
      origin = form(1)
      step = step*best(2)
    case (2)
      origin = log(abs(form(2)))
      p%held_at(2) = form(2)
    case default
      origin = best(subject)
    end select
    if (subject /= of_level) p%held(subject) = .true.
  end subroutine prepare

  !> A far quantile is set through the scale, which leaves the well-known location alone.
  pure subroutine constrain(p, subject, v, theta)
    type(problem), intent(inout) :: p
    integer, intent(in) :: subject
    real(dp), intent(in) :: v, theta(law_size)

    select case (subject)
    case (of_level)
      p%level = v
    case (2)
      p%held_at(2) = sign(exp(v), p%held_at(2))
    case default
      p%held_at(subject) = v
    end select
    if (subject /= of_level) return
    p%solved = 2
    if (p%held(1)) return
    if (p%held(2)) then
      p%solved = 1
    else if (p%family == pareto) then
      if (p%level <= theta(1)) p%solved = 1
    else if (abs(quantile(p%family, p%tails, theta(3:))) < 1.5_dp) then
      p%solved = 1
    end if
  end subroutine constrain
end module profile
