!> A user's program. It checks published numbers, and that bad input gets a status.
!> Its own module has a common name, which none of the library's may take.
module kinds
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private
  integer, parameter, public :: dp = real64
end module kinds

program published
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use kinds, only: dp
  use pyhydro_legacy, only: q, hzk, itco, itco_table, fchid, megreditchian_cdf, fisz_chang_cdf, &
                            megreditchian_determinant, orstom_fit, plogn, pgamaj, pnorm, &
                            status_ok, status_beyond_itco, status_bad_bound, status_bad_flags, &
                            status_bad_size, status_bad_steps, status_bad_probability, &
                            status_out_of_range, status_overflow
  implicit none
  real(dp), parameter :: x(*) = [3, 5, 6, 9, 14]
  type(itco_table) :: table
  type(orstom_fit) :: fit
  real(dp) :: p, upper
  integer :: status

  call q(20.0_dp, 9, 2000, 3, p, status)
  call require(status == status_ok .and. int(p*1.0e34_dp) == 172, "Laumon's table 2")
  call hzk(0.05_dp, 40, 1, p, status)
  call require(status == status_ok .and. nint(1000*p) == 871, "Bobee and Boucher's H")
  table = itco(40, 0, [99.0_dp], 0.5_dp, 2.0_dp, 1.5_dp, 0.2_dp, -1.0_dp)
  call require(nint(1000*table%upper(22, 1)) == 8046, "ITCO's last limit")
  call fchid(8.40_dp, 6, p, status)
  call require(status == status_ok .and. nint(100*p) == 21, "Brunet-Moret's 2.3.5")
  call megreditchian_cdf(2, 4, 3, p, upper, status)
  call require(abs(1050*p - 313) < 1.0e-10_dp, "a count of lattice paths")

  table = itco(86, 0, [99.0_dp], 0.5_dp, 2.0_dp, 1.5_dp, 0.2_dp, -1.0_dp)
  call require(table%status == status_beyond_itco .and. size(table%k) == 0, "ITCO's limit")
  table = itco(40, 0, [0.9_dp], 0.5_dp, 2.0_dp, 1.5_dp, 0.2_dp, -1.0_dp)
  call require(table%status == status_bad_probability, "a level that is no percentage")
  call q(2.0_dp, 3, 25, 0, p, status)
  call require(status == status_out_of_range, "Q to no digits")
  fit = plogn(x, xs=4.0_dp)
  call require(fit%status == status_bad_bound .and. ieee_is_nan(fit%xo), "XS inside the sample")
  fit = pnorm([-huge(p), huge(p)])
  call require(fit%status == status_overflow .and. ieee_is_nan(fit%s), "an overflow")
  fit = pgamaj(reshape(x, [5, 1]), [1, 1], 0.0_dp, 1.0_dp)
  call require(fit%status == status_bad_flags, "more flags than years")
  call fisz_chang_cdf([0.5_dp, 0.5_dp], [10, 10], p, upper, status)
  call require(status == status_bad_size, "more gaps than pairs")
  call megreditchian_determinant([0.0_dp, 1.5_dp], p, upper, status, n=10)
  call require(status == status_bad_steps, "a step that is not whole")
  print "(a)", "The published numbers are reproduced."

contains

  subroutine require(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what

    if (holds) return
    print "(2a)", "Failed: ", what
    error stop 1
  end subroutine require
end program published
