!> PEXGE's search for XO as its listing runs it (Brunet-Moret, 12.5.3): one search, in which the
!> shape DE reached at each XO chooses the equation. When XO can no longer be told from the nearest
!> observation in single precision, it starts again without the first equation, then the second.
module pyhydro_orstom_genexp_listed
  use pyhydro_bound_search, only: lost_in_single, far, farthest
  use pyhydro_elementary, only: log1p
  use pyhydro_inversion, only: step_search, search_above, advance, most_steps
  use pyhydro_kinds, only: dp, euler
  use pyhydro_orstom_arguments, only: orstom_fit
  use pyhydro_orstom_genexp_equations, only: sums, sums_at, shape_by_steps, likelihood_equation, &
                                             mean_equation, bound_tolerance
  use pyhydro_status, only: no_solution, by_mean, by_log_mean
  implicit none
  private
  public :: listed_search

  integer, parameter :: fallbacks(3) = [0, by_mean, by_log_mean]

contains

  !> DY/DE - 1 by the equation LND, at a gap between XO and the nearest observation.
  pure subroutine excess(distance, gap, lnd, de, residual)
    real(dp), intent(in) :: distance(:), gap
    integer, intent(in) :: lnd
    real(dp), intent(inout) :: de
    real(dp), intent(out) :: residual
    type(sums) :: at
    real(dp) :: sl

    select case (lnd)
    case (1)
      call likelihood_equation(distance/gap, de, residual)
    case (2)
      call mean_equation(distance/gap, de, residual)
    case default
      at = sums_at(log1p(distance/gap), de, .false.)
      sl = log(gap) + sum(log1p(distance/gap))/size(distance)
      residual = sl/(log(gap) + at%log_s - euler*de) - 1
    end select
  end subroutine excess

  pure subroutine listed_search(x, xs, ss, ds, fit)
    real(dp), intent(in) :: x(:), xs, ss, ds
    type(orstom_fit), intent(inout) :: fit
    type(step_search) :: search
    real(dp), allocatable :: distance(:)
    real(dp) :: xi, unit, gap, residual
    integer :: jnd, lnd, step

    xi = ss*minval(ss*x)
    allocate (distance, source=ss*(x - xi))
    unit = sum(distance/size(x))
    attempts: do jnd = 1, size(fallbacks)
      fit%shape = ds/2
      search = search_above(0.0_dp, 0.5_dp)
      do step = 1, most_steps
        gap = search%x*unit
        if (.not. search%bracketed .and. lost_in_single(gap, xi)) cycle attempts
        call shape_by_steps(log1p(distance/gap), .false., fit%shape)
        lnd = max(jnd, int(min(3.0_dp, max(1.0_dp, fit%shape + 1))))
        call excess(distance, gap, lnd, fit%shape, residual)
        if (abs(residual) < bound_tolerance .or. (residual > 0 .and. gap >= ss*(xi - xs))) exit
        if (lost_in_single((search%high - search%low)*unit/4, xi - ss*gap) .and. &
            search%bracketed) exit
        call advance(search, residual > 0)
        if (search%exhausted) exit
      end do
      fit%fallback = fallbacks(lnd)
      fit%at_limit = gap >= ss*(xi - xs) .and. residual >= bound_tolerance
      fit%far = search%x >= merge(farthest, far, search%bracketed) .and. .not. fit%at_limit
      fit%xo = merge(xs, xi - ss*gap, fit%at_limit)
      if (fit%at_limit) call shape_by_steps(log1p(distance/(ss*(xi - xs))), .false., fit%shape)
      return
    end do attempts
    ! The listing would start again for ever.
    fit%status = no_solution
  end subroutine listed_search
end module pyhydro_orstom_genexp_listed
