!> Finds the best regular maximum of a problem, or the documented stand-in when it has none.
module maximum
  use kernel_codes, only: law_size, pearson => family_pearson, beta => family_beta, &
                          flat => prior_flat
  use pyhydro_kinds, only: dp, infinity
  use prior_densities, only: excluded
  use problem_search, only: climb
  use problems, only: problem, free
  use simplex, only: crawl
  use pyhydro_status, only: ok, shape_at_limit, no_convergence
  implicit none(type, external)
  private
  public :: maximise, at_limit, runaway

  real(dp), parameter :: shapes(*) = [-3.0_dp, -1.9_dp, -1.7_dp, -1.3_dp, -0.9_dp, -0.6_dp, &
                                      -0.3_dp, -0.02_dp, 0.02_dp, 0.3_dp, 0.55_dp, 0.75_dp, &
                                      0.9_dp, 1.3_dp, 1.7_dp, 1.9_dp, 3.0_dp]
  real(dp), parameter :: beta_shapes(*) = [0.1_dp, 0.4_dp, 0.65_dp, 0.85_dp]

contains

  pure logical function at_limit(p, theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    logical :: moves(law_size)

    moves = free(p)
    at_limit = any(moves(3:) .and. (theta(3:) <= p%lowest(3:) + 1.0e-8_dp .or. &
                                    theta(3:) >= p%highest(3:) - 1.0e-8_dp))
  end function at_limit

  !> A limit beyond 2 only ends the search. Nearer ones are where the law stops being regular.
  pure logical function runaway(p, theta)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: theta(law_size)
    runaway = at_limit(p, theta) .and. maxval(abs(theta(3:))) > 2
  end function runaway

  pure subroutine local_maximum(p, theta, f, status)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    integer, intent(out) :: status
    logical :: converged

    call climb(p, theta, f, converged)
    if ((.not. converged .or. f < excluded/2) .and. f > -huge(f) .and. any(free(p)) .and. &
        (any(p%prior /= flat) .or. size(p%weights) > 0 .and. p%highest(1) < huge(f))) then
      call crawl(p, theta, f, converged)
      converged = converged .and. theta(2) > 1.0e-9_dp
    end if
    ! Intervals alone may be explained best by a law of infinite width.
    if (size(p%x) == 0 .and. theta(2) > 1.0e3_dp) converged = .false.
    status = merge(shape_at_limit, ok, at_limit(p, theta))
    if (.not. converged .or. f < excluded/2 .or. runaway(p, theta)) status = no_convergence
  end subroutine local_maximum

  !> One climb serves when it ends at a moderate shape on a fair sample. Otherwise the search
  !> starts again from a range of shapes. A regular maximum beats any point on a limit; with
  !> neither, the shape stays where it started, or is halved until the rest has a maximum.
  pure subroutine maximise(p, theta, f, status)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    integer, intent(out) :: status
    real(dp) :: start(law_size), trial(law_size), trial_f
    integer :: i, j, trial_status

    if (.not. (all(abs(theta) <= huge(f)) .and. theta(2) > 0)) then
      theta = [0, 1, 0, 0]
      if (p%bounded) theta(3:) = sign(0.3_dp, p%highest(3:))
    end if
    theta = min(p%highest, max(p%lowest, theta))
    start = theta
    call local_maximum(p, theta, f, status)
    if (all(p%held(3:))) return
    if (status == ok .and. p%family /= beta .and. &
        size(p%x) >= merge(25, 15, p%family == pearson) .and. &
        abs(theta(3)) < merge(1.7_dp, 0.8_dp, p%family == pearson)) return
    if (status == no_convergence) f = -infinity
    do i = 1, merge(size(beta_shapes)**2, size(shapes), p%family == beta)
      trial = [0.0_dp, 1.0_dp, shapes(i), 0.0_dp]
      j = size(beta_shapes)
      if (p%family == beta) trial(3:) = beta_shapes([(i - 1)/j + 1, mod(i - 1, j) + 1])
      if (any((trial(3:) <= p%lowest(3:) .or. trial(3:) >= p%highest(3:)) &
              .and. .not. p%held(3:))) cycle
      call at_fixed_shape(p, trial, trial_f, trial_status)
      if (trial_status /= ok .or. status == ok .and. trial_f < f - 2) cycle
      call local_maximum(p, trial, trial_f, trial_status)
      if (trial_status == no_convergence .or. status == ok .and. trial_status /= ok) cycle
      if (trial_f > f + 1.0e-8_dp .or. trial_status == ok .and. status /= ok) then
        theta = trial
        f = trial_f
        status = trial_status
      end if
    end do
    if (status /= no_convergence) return
    do i = 0, 6
      theta = [0.0_dp, 1.0_dp, start(3:)/2**i]
      call at_fixed_shape(p, theta, f, status)
      if (status == ok) exit
    end do
    if (status == ok) status = shape_at_limit
  end subroutine maximise

  pure subroutine at_fixed_shape(p, theta, f, status)
    type(problem), intent(in) :: p
    real(dp), intent(inout) :: theta(law_size)
    real(dp), intent(out) :: f
    integer, intent(out) :: status
    type(problem) :: still

    still = p
    still%held_at(3:) = merge(p%held_at(3:), min(p%highest(3:), max(p%lowest(3:), theta(3:))), &
                              p%held(3:))
    still%held(3:) = .true.
    call local_maximum(still, theta, f, status)
  end subroutine at_fixed_shape
end module maximum
