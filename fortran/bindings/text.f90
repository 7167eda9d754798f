!> Delimited text as bytes, with the `starts` of its lines and of what follows the last. Of m
!> cells, each runs from `first` to just before `last`.
module text
  use pyhydro_kinds, only: dp, i1, i8
  implicit none(type, external)
  private
  public :: ordinary_lines, find_cells, cells_after, distinct_cells, read_numbers, read_dates

contains

  subroutine ordinary_lines(n, bytes, k, starts, m, lines, separator, key, width, ordinary)
    !f2py threadsafe
    use text_cells, only: is_ordinary
    integer, intent(in) :: n, k, m, starts(k), lines(m), separator, key, width
    integer(i1), intent(in) :: bytes(n)
    integer(i1), intent(out) :: ordinary(m)
    integer :: i

    do i = 1, m
      ordinary(i) = merge(1_i1, 0_i1, is_ordinary(bytes, starts(lines(i)), starts(lines(i) + 1), &
                                                  separator, key, width))
    end do
  end subroutine ordinary_lines

  !> Cell number `column`, from 0, of each line; empty where the line is too short.
  subroutine find_cells(n, bytes, k, starts, m, lines, separator, column, first, last)
    !f2py threadsafe
    use text_cells, only: next_cell
    integer, intent(in) :: n, k, m, starts(k), lines(m), separator, column
    integer(i1), intent(in) :: bytes(n)
    integer, intent(out) :: first(m), last(m)
    integer :: i, j, at

    do i = 1, m
      at = starts(lines(i))
      do j = 0, column
        call next_cell(bytes, at, starts(lines(i) + 1), separator, first(i), last(i))
      end do
    end do
  end subroutine find_cells

  !> The same, counted from the cell that starts `at`; and where the `next` one starts.
  subroutine cells_after(n, bytes, m, at, line_ends, separator, column, first, last, next)
    !f2py threadsafe
    use text_cells, only: next_cell
    integer, intent(in) :: n, m, at(m), line_ends(m), separator, column
    integer(i1), intent(in) :: bytes(n)
    integer, intent(out) :: first(m), last(m), next(m)
    integer :: i, j

    next = at
    do i = 1, m
      do j = 0, column
        call next_cell(bytes, next(i), line_ends(i), separator, first(i), last(i))
      end do
    end do
  end subroutine cells_after

  subroutine distinct_cells(n, bytes, m, first, last, codes)
    !f2py threadsafe
    use text_cells, only: number_distinct
    integer, intent(in) :: n, m, first(m), last(m)
    integer(i1), intent(in) :: bytes(n)
    integer, intent(out) :: codes(m)
    call number_distinct(bytes, first, last, codes)
  end subroutine distinct_cells

  !> `forms` are the numbers that start with cell_ in `kernel_codes`.
  subroutine read_numbers(n, bytes, m, first, last, values, forms)
    !f2py threadsafe
    use text_values, only: read_number
    integer, intent(in) :: n, m, first(m), last(m)
    integer(i1), intent(in) :: bytes(n)
    real(dp), intent(out) :: values(m)
    integer(i1), intent(out) :: forms(m)
    integer :: i

    do i = 1, m
      call read_number(bytes(first(i) + 1:last(i)), values(i), forms(i))
    end do
  end subroutine read_numbers

  !> It stops at the first cell that is no plain date in this order.
  subroutine read_dates(n, bytes, m, first, last, order, seconds, offsets, valid)
    !f2py threadsafe
    use text_values, only: read_date
    integer, intent(in) :: n, m, first(m), last(m), order
    integer(i1), intent(in) :: bytes(n)
    integer(i8), intent(out) :: seconds(m)
    integer, intent(out) :: offsets(m)
    logical, intent(out) :: valid
    integer :: i

    valid = .false.
    do i = 1, m
      call read_date(bytes(first(i) + 1:last(i)), order, seconds(i), offsets(i), valid)
      if (.not. valid) return
    end do
  end subroutine read_dates
end module text
