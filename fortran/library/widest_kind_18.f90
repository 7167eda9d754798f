!> Stands in for legacy/base/widest_kind.f90 where a compiler has reals of 28 digits but not their
!> elementary functions, as flang 19 has.
module pyhydro_widest_kind
  implicit none
  private

  integer, parameter, public :: xp = selected_real_kind(18, 4000)
end module pyhydro_widest_kind
