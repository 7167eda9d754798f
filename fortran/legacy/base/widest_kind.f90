!> The kind for sums that cancel: 28 digits, as CDC double precision had, or else 18.
!> Never use it in a binding.
module pyhydro_widest_kind
  implicit none
  private

  integer, parameter :: long = selected_real_kind(18, 4000)
  integer, parameter :: longer = selected_real_kind(28, 4000)
  integer, parameter, public :: xp = merge(longer, long, longer > 0)
end module pyhydro_widest_kind
