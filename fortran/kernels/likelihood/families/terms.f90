!> What a family reports for a block of standardised values z: the log-density of each, and its
!> derivatives in z and in the shapes k and m.
module density_terms
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private

  !> Values go through in blocks, so the loops vectorise and memory does not grow with the sample.
  integer, parameter, public :: block_size = 64

  type, public :: terms
    real(dp) :: l(block_size), z(block_size), zz(block_size)
    real(dp) :: k(block_size), zk(block_size), kk(block_size)
    real(dp) :: m(block_size), zm(block_size), mm(block_size), km(block_size)
  end type terms
end module density_terms
