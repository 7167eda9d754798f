!> The adaptive Metropolis sampler of HYDRO 3: Renard (2016), III.2.
!> The caller supplies the random numbers, and may run the cycles in several calls.
module mcmc
  use kernel_codes, only: law_size
  use pyhydro_kinds, only: dp
  use objectives, only: log_posterior
  use problems, only: problem, free, complete, published
  implicit none(type, external)
  private
  public :: run_cycles

contains

  !> `normal` and `exponential` are indexed (parameter, iteration, cycle). `rule` is the lowest and
  !> highest acceptance rates, then the factors applied to a jump at or beyond each.
  pure subroutine run_cycles(p, normal, exponential, rule, theta, jumps, chain, rates)
    type(problem), intent(in) :: p
    real(dp), intent(in) :: normal(:, :, :), exponential(:, :, :), rule(:)
    real(dp), intent(inout) :: theta(law_size), jumps(law_size)
    real(dp), intent(out) :: chain(:, :, :), rates(:, :)
    real(dp) :: candidate(law_size), f, candidate_f
    logical :: moves(law_size)
    integer :: cycle_number, iteration, d

    moves = free(p)
    f = log_posterior(p, theta)
    rates = 0
    do cycle_number = 1, size(normal, 3)
      do iteration = 1, size(normal, 2)
        do d = 1, law_size
          if (.not. moves(d)) cycle
          candidate = theta
          candidate(d) = theta(d) + jumps(d)*normal(d, iteration, cycle_number)
          candidate = complete(p, candidate)
          candidate_f = log_posterior(p, candidate)
          if (candidate_f > f - exponential(d, iteration, cycle_number)) then
            theta = candidate
            f = candidate_f
            rates(d, cycle_number) = rates(d, cycle_number) + 1
          end if
        end do
        chain(:, iteration, cycle_number) = published(p, theta)
      end do
      rates(:, cycle_number) = rates(:, cycle_number)/size(normal, 2)
      where (rates(:, cycle_number) <= rule(1)) jumps = jumps*rule(3)
      where (rates(:, cycle_number) >= rule(2)) jumps = jumps*rule(4)
    end do
  end subroutine run_cycles
end module mcmc
