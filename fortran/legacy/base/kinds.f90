!> Numeric kinds and the constants that every other module shares.
module pyhydro_kinds
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use pyhydro_widest_kind, only: xp
  implicit none
  private
  public :: xp

  integer, parameter, public :: dp = real64
  !> 18 digits: in hardware on x86, for long sums.
  integer, parameter, public :: ep = selected_real_kind(18, 4000)
  integer, parameter, public :: i1 = int8
  integer, parameter, public :: i8 = int64
  !> Without them, HZK takes smaller samples, and HOMOGK's tiniest probabilities are given as zero.
  logical, parameter, public :: has_28_digits = precision(1.0_xp) >= 28

  real(xp), parameter, public :: pi_xp = 3.14159265358979323846264338327950288_xp
  real(dp), parameter, public :: pi = real(pi_xp, dp)
  real(dp), parameter, public :: euler = 0.577215664901532861_dp
  real(dp), parameter, public :: infinity = transfer(9218868437227405312_i8, 1.0_dp)
  real(dp), parameter, public :: not_a_number = transfer(9221120237041090560_i8, 1.0_dp)
end module pyhydro_kinds
