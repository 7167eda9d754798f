!> ITCO, of Bobée and Boucher (1979): reads a deck of cards, and prints the table of each.
!> The paper's own card is beside this file:  itco-example < itco.card
program itco_example
  use, intrinsic :: iso_fortran_env, only: error_unit, real64
  use pyhydro_legacy, only: itco, itco_table, status_ok
  implicit none
  type(itco_table) :: table
  real(real64) :: a, b, c, d, e
  integer :: n, ipe, nic, levels(3), level, card, outcome

  do card = 1, huge(card) - 1
    ! A blank counts as a zero, as it did in 1979.
    read (*, "(bz, 6i5, 5f10.2)", iostat=outcome) n, ipe, nic, levels, a, b, c, d, e
    if (is_iostat_end(outcome)) n = 0
    if (outcome > 0) call refuse("it is not in the format (6I5,5F10.2)")
    if (n == 0 .and. card == 1) call refuse("it is blank or absent, so there is no case")
    if (n == 0) exit
    if (nic < 1 .or. nic > 3) call refuse("NIC, the number of levels, must be 1 to 3")

    table = itco(n, ipe, real(levels(:nic), real64), a, b, c, d, e)
    if (table%status /= status_ok) call refuse("ITCO gave the status", table%status)
    print "(a, 5(a4, f10.3))", "PARAMETRES:", "A=", a, "B=", b, "C=", c, "D=", d, "E=", e
    print "(a, i4)", "TAILLE DE L ECHANTILLON N=", n
    do level = 1, nic
      call print_level(level)
    end do
  end do

contains

  subroutine print_level(level)
    integer, intent(in) :: level
    integer :: row

    print "(/, a, i4, a)", "NIVEAU DE CONFIANCE:", levels(level), "%"
    print "(a4, 4a12)", "K", "PROB. EMP.", "Z", "Z(1,K)", "Z(2,K)"
    do row = 1, size(table%k)
      print "(rc, i4, 4f12.3)", table%k(row), as_in_1979(table%probability(row)), table%z(row), &
        table%lower(row, level), table%upper(row, level)
    end do
  end subroutine print_level

  !> The paper's machine cut its quotients off. So .0125 fell short, and was printed as .012,
  !> while .0625 is exact in binary, and was printed as .063.
  pure real(real64) function as_in_1979(probability)
    real(real64), intent(in) :: probability

    as_in_1979 = probability
    if (modulo(1024*probability, 1.0_real64) > 0) as_in_1979 = probability - 2*spacing(probability)
  end function as_in_1979

  subroutine refuse(cause, status)
    character(*), intent(in) :: cause
    integer, intent(in), optional :: status

    write (error_unit, "(a, i0, 2a)", advance="no") "Card ", card, ": ", cause
    if (present(status)) write (error_unit, "(1x, i0)", advance="no") status
    write (error_unit, "(a)") ""
    stop 1
  end subroutine refuse
end program itco_example
