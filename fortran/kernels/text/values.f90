!> Reads the plain forms of numbers and dates. Any other cell is left for Python to judge.
module text_values
  use kernel_codes, only: cell_other, cell_whole, cell_hundreds, cell_point, cell_comma, &
                          cell_point_unsure, cell_comma_unsure, cell_stored, day_first, year_first
  use pyhydro_kinds, only: dp, xp, i1, i8, not_a_number
  implicit none(type, external)
  private
  public :: read_number, read_date

  integer, parameter :: plus = 43, comma = 44, minus = 45, point = 46, slash = 47, colon = 58

contains

  !> Reads on over a run of digits, adding the first 18 that count to `n`.
  pure subroutine read_digits(cell, at, n, length)
    integer(i1), intent(in), contiguous :: cell(:)
    integer, intent(inout) :: at
    integer(i8), intent(inout) :: n
    integer, intent(out) :: length

    do length = 0, size(cell) - at
      if (cell(at + length) < 48 .or. cell(at + length) > 57 .or. n >= 10_i8**17) exit
      n = 10*n + (cell(at + length) - 48)
    end do
    at = at + length
  end subroutine read_digits

  pure integer function byte_at(cell, at)
    integer(i1), intent(in), contiguous :: cell(:)
    integer, intent(in) :: at

    byte_at = 0
    if (at <= size(cell)) byte_at = cell(at)
  end function byte_at

  !> The value, with any one mark taken as decimal, and what the cell shows about that mark.
  pure subroutine read_number(cell, x, form)
    integer(i1), intent(in), contiguous :: cell(:)
    real(dp), intent(out) :: x
    integer(i1), intent(out) :: form
    integer(i8) :: n, power
    integer :: at, before, after, mark, length, lead, sense, i
    real(dp), parameter :: tens(0:22) = [(10.0_dp**i, i=0, 22)]
    logical :: exponent

    x = not_a_number
    form = cell_other
    n = 0
    power = 0
    after = 0
    at = merge(2, 1, byte_at(cell, 1) == minus .or. byte_at(cell, 1) == plus)
    lead = byte_at(cell, at)
    call read_digits(cell, at, n, before)
    mark = byte_at(cell, at)
    if (mark == point .or. mark == comma) then
      at = at + 1
      call read_digits(cell, at, n, after)
    end if
    exponent = ior(byte_at(cell, at), 32) == 101
    if (exponent) then
      sense = byte_at(cell, at + 1)
      at = at + merge(2, 1, sense == minus .or. sense == plus)
      call read_digits(cell, at, power, length)
      if (length == 0 .or. power > 280) return
      if (sense == minus) power = -power
    end if
    if (at <= size(cell) .or. before + after == 0 .or. size(cell) > 40) return
    power = power - after
    if (n < 2_i8**53 .and. power <= 0 .and. power >= -22) then
      x = n/tens(-power)
    else
      x = real(n*10.0_xp**int(power), dp)
    end if
    if (cell(1) == minus) x = -x
    form = merge(cell_hundreds, cell_whole, before == 3 .and. size(cell) == 3)
    if (mark /= point .and. mark /= comma) return
    form = merge(cell_point, cell_comma, mark == point)
    if (after == 3 .and. before > 0 .and. before < 4 .and. lead /= 48) then
      form = merge(cell_point_unsure, cell_comma_unsure, mark == point)
    end if
    if (exponent .and. after == 17 .and. before == 1 .and. mark == point) form = cell_stored
  end subroutine read_number

  !> Seconds since 1970 on the cell's own clock, and its offset from UTC. The year has four digits.
  pure subroutine read_date(cell, order, seconds, offset, valid)
    integer(i1), intent(in), contiguous :: cell(:)
    integer, intent(in) :: order
    integer(i8), intent(out) :: seconds
    integer, intent(out) :: offset
    logical, intent(out) :: valid
    integer(i8) :: part(3), clock
    integer :: at, length(3), mark, i

    seconds = 0
    offset = 0
    valid = .false.
    part = 0
    clock = 0
    at = 1
    call read_digits(cell, at, part(1), length(1))
    mark = byte_at(cell, at)
    if (length(1) >= 8) then
      if (mark == slash .and. length(1) == 8) then
        at = at + 1
        call read_digits(cell, at, part(1), length(2))
        length(1) = merge(8 + length(2), 0, length(2) > 0)
      end if
      if (all(length(1) /= [8, 10, 12, 14]) .or. length(1) > 8 .and. at <= size(cell)) return
      part(1) = part(1)*10_i8**(14 - length(1))
      clock = mod(part(1), 10_i8**6)
      part = [part(1)/10_i8**10, mod(part(1)/10_i8**8, 100_i8), mod(part(1)/10_i8**6, 100_i8)]
    else
      if (mark /= minus .and. mark /= slash .and. mark /= point) return
      do i = 2, 3
        if (byte_at(cell, at) /= mark) return
        at = at + 1
        call read_digits(cell, at, part(i), length(i))
      end do
      if (length(merge(1, 3, order == year_first)) /= 4 .or. sum(length) > 8) return
      if (order /= year_first) part = merge(part([3, 2, 1]), part([3, 1, 2]), order == day_first)
    end if
    if (at <= size(cell)) call read_clock(cell, at, clock, offset)
    if (at <= size(cell) .or. clock < 0 .or. clock > 240000) return
    if (mod(clock, 100_i8) > 59 .or. mod(clock/100, 100_i8) > 59) return
    call count_days(int(part(1)), int(part(2)), int(part(3)), seconds, valid)
    seconds = 86400*seconds + 3600*(clock/10000) + 60*mod(clock/100, 100_i8) + mod(clock, 100_i8)
  end subroutine read_date

  !> Reads " h:mm", with any seconds and offset, as hhmmss; or as -1 if it is something else.
  pure subroutine read_clock(cell, at, clock, offset)
    integer(i1), intent(in), contiguous :: cell(:)
    integer, intent(inout) :: at, offset
    integer(i8), intent(out) :: clock
    integer(i8) :: digits
    integer :: length, i, sense

    clock = -1
    if (cell(at) /= 32 .and. cell(at) /= 84) return
    digits = 0
    do i = 1, 3
      if (i > 1 .and. byte_at(cell, at) /= colon) exit
      at = at + 1
      call read_digits(cell, at, digits, length)
      if (length /= 2 .and. (length /= 1 .or. i > 1)) return
    end do
    if (i == 2) return
    clock = merge(100*digits, digits, i == 3)
    if (i == 4 .and. byte_at(cell, at) == point) then
      at = at + 1
      call read_digits(cell, at, digits, length)
    end if
    sense = byte_at(cell, at)
    if (sense == 90) at = at + 1
    if (sense /= plus .and. sense /= minus .or. size(cell) /= at + 5) return
    digits = 0
    do i = 1, 2
      at = at + 1
      call read_digits(cell, at, digits, length)
      if (length /= 2 .or. i == 1 .and. byte_at(cell, at) /= colon) clock = -1
    end do
    offset = merge(1, -1, sense == plus)*int(3600*(digits/100) + 60*mod(digits, 100_i8))
  end subroutine read_clock

  pure subroutine count_days(year, month, day, days, valid)
    integer, intent(in) :: year, month, day
    integer(i8), intent(out) :: days
    logical, intent(out) :: valid
    integer, parameter :: before(13) = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]
    integer :: leap, past

    days = 0
    valid = year >= 1 .and. month >= 1 .and. month <= 12 .and. day >= 1
    if (.not. valid) return
    leap = merge(1, 0, mod(year, 4) == 0 .and. (mod(year, 100) /= 0 .or. mod(year, 400) == 0))
    valid = day <= before(month + 1) - before(month) + merge(leap, 0, month == 2)
    past = year - 1
    days = 365*past + past/4 - past/100 + past/400 - 719162 &
           + before(month) + merge(leap, 0, month > 2) + day - 1
  end subroutine count_days
end module text_values
