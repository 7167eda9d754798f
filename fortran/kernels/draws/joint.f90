!> A sampler for posteriors of any size, whose parameters may be strongly correlated.
!> Each sweep proposes a point from a Student law that resembles the posterior, and then a step.
module joint_sampler
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: run_sweeps

  type, public, abstract :: posterior_law
  contains
    procedure(density), deferred :: log_density
  end type posterior_law

  abstract interface
    pure real(dp) function density(self, point)
      import :: dp, posterior_law
      implicit none(type, external)
      class(posterior_law), intent(in) :: self
      real(dp), intent(in) :: point(:)
    end function density
  end interface

contains

  !> A point is centre + matmul(root, u), and u is the chain's state. `fresh` holds draws from the
  !> standard Student law of nu degrees, and `steps` the walk. `taken` counts each kind of move.
  pure subroutine run_sweeps(law, centre, root, nu, fresh, steps, exponential, u, chain, taken)
    class(posterior_law), intent(in) :: law
    real(dp), intent(in) :: centre(:), root(:, :), nu, fresh(:, :), steps(:, :), exponential(:, :)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(out) :: chain(:, :)
    integer, intent(out) :: taken(2)
    real(dp) :: trial(size(u)), point(size(u)), f, next, bias
    integer :: sweep, move

    point = centre + matmul(root, u)
    f = law%log_density(point)
    taken = 0
    do sweep = 1, size(fresh, 2)
      do move = 1, 2
        trial = u + steps(:, sweep)
        bias = 0
        if (move == 1) then
          trial = fresh(:, sweep)
          bias = (nu + size(u))/2*log((nu + sum(trial**2))/(nu + sum(u**2)))
        end if
        point = centre + matmul(root, trial)
        next = law%log_density(point)
        if (next + bias > f - exponential(move, sweep)) then
          u = trial
          f = next
          taken(move) = taken(move) + 1
        end if
      end do
      chain(:, sweep) = centre + matmul(root, u)
    end do
  end subroutine run_sweeps
end module joint_sampler
