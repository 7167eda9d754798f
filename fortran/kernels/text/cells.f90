!> Finds the cells of delimited text. A span runs from `first` to before `last`, counted from 0.
module text_cells
  use, intrinsic :: iso_c_binding, only: c_int, c_intptr_t, c_loc, c_ptr, c_size_t
  use pyhydro_kinds, only: i1, i8
  implicit none(type, external)
  private
  public :: next_cell, is_ordinary, number_distinct

  !> As a separator, a blank stands for any run of blanks and tabs.
  integer, parameter :: blank = 32, quote = 34

  interface
    pure type(c_ptr) function memchr(start, byte, length) bind(c, name="memchr")
      import :: c_int, c_ptr, c_size_t
      implicit none(type, external)
      type(c_ptr), value, intent(in) :: start
      integer(c_int), value, intent(in) :: byte
      integer(c_size_t), value, intent(in) :: length
    end function memchr
  end interface

contains

  elemental logical function is_space(byte)
    integer(i1), intent(in) :: byte
    is_space = byte == blank .or. byte >= 9 .and. byte <= 13
  end function is_space

  !> The place of the next such byte, or `last`.
  pure integer function find(text, first, last, byte) result(at)
    integer(i1), intent(in), target, contiguous :: text(0:)
    integer, intent(in) :: first, last, byte
    integer(c_intptr_t) :: found

    at = last
    if (first >= last) return
    found = transfer(memchr(c_loc(text(first)), byte, int(last - first, c_size_t)), found)
    if (found /= 0) at = first + int(found - transfer(c_loc(text(first)), found))
  end function find

  !> The cell at `at`, without its quotes and outer spaces. `at` moves on to the next.
  pure subroutine next_cell(text, at, line_end, separator, first, last)
    integer(i1), intent(in), contiguous :: text(0:)
    integer, intent(inout) :: at
    integer, intent(in) :: line_end, separator
    integer, intent(out) :: first, last
    logical :: quoted

    do first = min(at, line_end), line_end - 1
      if (.not. is_space(text(first)) .or. text(first) == separator .and. separator /= blank) exit
    end do
    quoted = .false.
    if (first < line_end) quoted = text(first) == quote
    last = first
    if (quoted) then
      first = first + 1
      last = find(text, first, line_end, quote)
      do while (last + 1 < line_end)
        if (text(last + 1) /= quote) exit
        last = find(text, last + 2, line_end, quote)
      end do
    end if
    if (separator == blank) then
      do at = last, line_end - 1
        if (is_space(text(at))) exit
      end do
    else
      at = find(text, last, line_end, separator)
    end if
    ! Text after a closing quote spoils the cell, which then keeps its quotes and fails as a number.
    if (quoted) quoted = all(is_space(text(last + 1:at - 1)))
    if (.not. quoted) last = at
    at = at + 1
    do while (last > first)
      if (.not. is_space(text(last - 1))) exit
      last = last - 1
    end do
  end subroutine next_cell

  !> Whether a line is plainly a row of data: it is no comment, its cell `key` starts as a number
  !> does, and it has `width` cells, or fewer where a separator marks them.
  pure logical function is_ordinary(text, line_start, line_end, separator, key, width)
    integer(i1), intent(in), contiguous :: text(0:)
    integer, intent(in) :: line_start, line_end, separator, key, width
    integer :: at, j, first, last

    is_ordinary = .false.
    at = line_start
    do j = 0, line_end - line_start
      if (at >= line_end) exit
      call next_cell(text, at, line_end, separator, first, last)
      if (first == last) then
        if (separator == blank) exit
        cycle
      end if
      if (j >= width .or. j == 0 .and. any(text(first) == [35, 37, 47])) then
        is_ordinary = .false.
        return
      end if
      if (j /= key) cycle
      if (text(first) == 45 .and. last > first + 1) first = first + 1
      is_ordinary = text(first) >= 48 .and. text(first) <= 57
    end do
    if (separator == blank .and. j < width) is_ordinary = .false.
  end function is_ordinary

  !> Numbers the distinct cells from 0, in the order in which they first appear.
  pure subroutine number_distinct(text, first, last, codes)
    integer(i1), intent(in), contiguous :: text(0:)
    integer, intent(in) :: first(:), last(:)
    integer, intent(out) :: codes(:)
    integer, allocatable :: table(:)
    integer(i8) :: hash
    integer :: i, b, slot, probe, found

    allocate (table(0:2*size(first) + 2), source=0)
    found = 0
    do i = 1, size(first)
      if (same(i, i - 1)) then
        codes(i) = codes(max(i - 1, 1))
        cycle
      end if
      hash = 7
      do b = first(i), last(i) - 1
        hash = iand((hash + text(b) + 128)*1000003_i8, 2_i8**42 - 1)
        hash = ieor(hash, shiftr(hash, 21))
      end do
      slot = int(mod(hash, size(table, kind=i8)))
      do probe = 1, size(table)
        if (table(slot) == 0 .or. same(i, table(slot))) exit
        slot = mod(slot + 1, size(table))
      end do
      if (table(slot) == 0) then
        table(slot) = i
        codes(i) = found
        found = found + 1
      else
        codes(i) = codes(table(slot))
      end if
    end do

  contains

    pure logical function same(one, other)
      integer, intent(in) :: one, other

      same = other > 0
      if (same) same = last(one) - first(one) == last(other) - first(other)
      if (same) same = all(text(first(one):last(one) - 1) == text(first(other):last(other) - 1))
    end function same
  end subroutine number_distinct
end module text_cells
