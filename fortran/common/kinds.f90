!> Numeric kinds and the constants that every other module shares.
module kinds
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  implicit none(type, external)
  private

  integer, parameter, public :: dp = real64
  !> 18 digits: in hardware on x86, for long sums.
  integer, parameter, public :: ep = selected_real_kind(18, 4000)
  !> 28 digits, as CDC double precision had. Never use it in a binding.
  integer, parameter, public :: xp = selected_real_kind(28, 4000)
  integer, parameter, public :: i1 = int8
  integer, parameter, public :: i8 = int64

  real(xp), parameter, public :: pi_xp = 4*atan(1.0_xp)
  real(dp), parameter, public :: pi = real(pi_xp, dp)
  real(dp), parameter, public :: euler = 0.577215664901532861_dp
  real(dp), parameter, public :: infinity = transfer(9218868437227405312_i8, 1.0_dp)
  real(dp), parameter, public :: not_a_number = transfer(9221120237041090560_i8, 1.0_dp)
end module kinds
