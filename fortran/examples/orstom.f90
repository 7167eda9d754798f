!> Three of Brunet-Moret's fits to the annual floods of the Ocmulgee at Macon, 1910-1949, with the
!> 100-year flood of each. The floods are in ft3/s, from Gumbel and Goldstein (1964).
program orstom_example
  use, intrinsic :: iso_fortran_env, only: real64
  use pyhydro_legacy, only: orstom_fit, pgumb, vgumb, plogn, vlogn, pgama, vgama, status_ok
  implicit none
  real(real64), parameter :: floods(*) = [real(real64) :: &
    28800, 8500, 44800, 51000, 4800, 19100, 47800, 25400, 14300, 31000, 66200, 37000, 48600, &
    28300, 21000, 72500, 28300, 7900, 47100, 73400, 64400, 10700, 19600, 19000, 16900, 22700, &
    65300, 33300, 31000, 33900, 14200, 7300, 73400, 44800, 50200, 40400, 57600, 32600, 24000, &
    84000]
  !> No lower bound under zero is accepted, as the paper advises for flows.
  real(real64), parameter :: xs = 0
  real(real64), parameter :: non_exceedance = 0.99_real64
  type(orstom_fit) :: fit
  real(real64) :: flood
  integer :: status

  print "(a5, a9, 2a11, a16)", "", "Shape", "S", "XO", "100-year flood"

  fit = pgumb(floods)
  call vgumb(non_exceedance, fit%s, fit%xo, flood, status)
  call show("PGUMB", has_shape=.false.)

  fit = plogn(floods, xs)
  call vlogn(non_exceedance, fit%shape, fit%s, fit%xo, flood, status)
  call show("PLOGN", has_shape=.true.)

  fit = pgama(floods, xs)
  call vgama(non_exceedance, fit%shape, fit%s, fit%xo, flood, status)
  call show("PGAMA", has_shape=.true.)

contains

  subroutine show(routine, has_shape)
    character(*), intent(in) :: routine
    logical, intent(in) :: has_shape
    character(9) :: shape_text
    character(:), allocatable :: remark

    if (fit%status /= status_ok .or. status /= status_ok) error stop "A routine failed"
    shape_text = ""
    if (has_shape) write (shape_text, "(f9.4)") fit%shape
    remark = ""
    if (fit%at_limit) remark = "  XO is held at XS."
    print "(2a, 2i11, i16, a)", routine, shape_text, nint(fit%s), nint(fit%xo), nint(flood), remark
  end subroutine show
end program orstom_example
