!> Elementary functions that the language lacks.
module pyhydro_elementary
  use, intrinsic :: iso_c_binding, only: c_double
  use pyhydro_kinds, only: dp
  implicit none
  private
  public :: log1p, expm1, finite, positive, is_set

  interface
    pure real(c_double) function c_log1p(x) bind(c, name="log1p")
      import :: c_double
      implicit none
      real(c_double), value, intent(in) :: x
    end function c_log1p

    pure real(c_double) function c_expm1(x) bind(c, name="expm1")
      import :: c_double
      implicit none
      real(c_double), value, intent(in) :: x
    end function c_expm1
  end interface

contains

  elemental real(dp) function log1p(x)
    real(dp), intent(in) :: x
    log1p = c_log1p(x)
  end function log1p

  elemental real(dp) function expm1(x)
    real(dp), intent(in) :: x
    expm1 = c_expm1(x)
  end function expm1

  !> Neither infinite nor NaN. The IEEE module would save and restore the flags at each call.
  elemental logical function finite(x)
    real(dp), intent(in) :: x
    finite = abs(x) <= huge(x)
  end function finite

  elemental logical function positive(x)
    real(dp), intent(in) :: x
    positive = x > 0 .and. x <= huge(x)
  end function positive

  !> Whether an optional switch is present and true.
  pure logical function is_set(switch)
    logical, intent(in), optional :: switch

    is_set = .false.
    if (present(switch)) is_set = switch
  end function is_set
end module pyhydro_elementary
