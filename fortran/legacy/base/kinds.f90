!> Numeric kinds and the constants that every other module shares.
module pyhydro_kinds
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  implicit none
  private

  integer, parameter, public :: dp = real64
  !> 18 digits: in hardware on x86, for long sums.
  integer, parameter, public :: ep = selected_real_kind(18, 4000)
  !> With only 18 digits, HZK takes smaller samples, and HOMOGK's far tails are less accurate.
  logical, parameter, public :: has_28_digits = selected_real_kind(28, 4000) > 0
  !> 28 digits, as CDC double precision had, if the compiler has them. Never use it in a binding.
  integer, parameter, public :: xp = merge(selected_real_kind(28, 4000), ep, has_28_digits)
  integer, parameter, public :: i1 = int8
  integer, parameter, public :: i8 = int64

  real(xp), parameter, public :: pi_xp = 3.14159265358979323846264338327950288_xp
  real(dp), parameter, public :: pi = real(pi_xp, dp)
  real(dp), parameter, public :: euler = 0.577215664901532861_dp
  real(dp), parameter, public :: infinity = transfer(9218868437227405312_i8, 1.0_dp)
  real(dp), parameter, public :: not_a_number = transfer(9221120237041090560_i8, 1.0_dp)
end module pyhydro_kinds
