!> Links only if the compiler has reals of 18 digits, and their elementary functions.
program has_long_functions
  implicit none
  real(selected_real_kind(18, 4000)) :: long

  read (*, *) long
  print *, exp(long)
end program has_long_functions
