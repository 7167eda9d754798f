!> Table 2 of Laumon, Martin and Balland (1985): Q, and the number N of terms for three digits.
program laumon_example
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use pyhydro_legacy, only: q, q_terms, status_ok
  implicit none
  real(real64), parameter :: f(*) = [1.5_real64, 5.0_real64, 10.0_real64, 15.0_real64, 20.0_real64]
  integer, parameter :: nu1(*) = [3, 15, 9], nu2(*) = [25, 150, 2000]
  real(real64) :: tail(size(nu1))
  integer(int64) :: terms(size(nu1))
  integer :: row, column, status(size(nu1))

  print "(5x, 3(a12, i3, ',', i5))", ("nu1, nu2 =", nu1(column), nu2(column), column=1, size(nu1))
  print "(a5, 3(a9, a12))", "F", ("N", "Q", column=1, size(nu1))
  do row = 1, size(f)
    call q_terms(f(row), nu1, nu2, 3, terms, status)
    if (all(status == status_ok)) call q(f(row), nu1, nu2, 15, tail, status)
    if (any(status /= status_ok)) error stop "Q failed"
    ! The paper cuts Q off at three digits, which RZ does.
    print "(rz, f5.1, 3(i9, es12.2))", f(row), (terms(column), tail(column), column=1, size(nu1))
  end do
end program laumon_example
