!> ITCO, confidence limits of the Wakeby law: Bobée and Boucher (1979), annexes A.3 and A.4.
!> The law is Z = -A (1-F)**B + C (1-F)**(-D) + E, with `law` = (A, B, C, D, E).
!> Departure: a limit outside the search interval is a status, where the original never ended.
module pyhydro_itco
  use pyhydro_elementary, only: finite
  use pyhydro_kinds, only: dp, xp
  use pyhydro_order_statistics, only: wide_hzk, rank_status
  use pyhydro_status, only: ok, bad_probability, bad_value, no_convergence, overflow
  implicit none
  private
  public :: itco, confi

  !> What ITCO prints. The limits have a row for each rank and a column for each level.
  !> After a failure the table has no rows.
  type, public :: itco_table
    integer, allocatable :: k(:)
    real(dp), allocatable :: probability(:), z(:), lower(:, :), upper(:, :)
    integer :: status = ok
  end type itco_table

contains

  !> The table for one card, whose `levels` of confidence are in percent.
  pure type(itco_table) function itco(n, ipe, levels, a, b, c, d, e) result(table)
    integer, intent(in) :: n, ipe
    real(dp), intent(in) :: levels(:), a, b, c, d, e
    integer :: status

    status = rank_status(n, 1)
    if (size(levels) == 0 .or. .not. all(levels >= 1 .and. levels < 100)) status = bad_probability
    if (.not. all(finite([a, b, c, d, e]))) status = bad_value
    if (status == ok) call fill(table, n, ipe, (100 - levels)/200, [a, b, c, d, e], status)
    if (status /= ok) call allocate_rows(table, 0, size(levels))
    table%status = status
  end function itco

  pure subroutine allocate_rows(table, rows, levels)
    type(itco_table), intent(out) :: table
    integer, intent(in) :: rows, levels

    allocate (table%k(rows), table%probability(rows), table%z(rows))
    allocate (table%lower(rows, levels), table%upper(rows, levels))
  end subroutine allocate_rows

  !> `tails` are the probabilities below each lower limit, which are those above each upper one.
  pure subroutine fill(table, n, ipe, tails, law, status)
    type(itco_table), intent(out) :: table
    integer, intent(in) :: n, ipe
    real(dp), intent(in) :: tails(:), law(5)
    integer, intent(out) :: status
    logical :: kept(n)
    real(dp) :: below, above
    integer :: k, row, level

    status = ok
    call choose_ranks(n, kept)
    call allocate_rows(table, count(kept), size(tails))
    table%k(:) = pack([(k, k=1, n)], kept)
    table%probability(:) = plotting_position(table%k, n, ipe)
    do row = 1, size(table%k)
      table%z(row) = wakeby_z(table%probability(row), law)
      do level = 1, size(tails)
        call confi(tails(level), n, table%k(row), below, status)
        if (status == ok) call confi(1 - tails(level), n, table%k(row), above, status)
        if (status /= ok) return
        table%lower(row, level) = wakeby_z(below, law)
        table%upper(row, level) = wakeby_z(above, law)
      end do
    end do
    if (.not. all(finite(table%lower) .and. finite(table%upper))) status = overflow
  end subroutine fill

  !> Every rank in the outer sixths of the sample, and a regular few between them (A.4.1).
  pure subroutine choose_ranks(n, kept)
    integer, intent(in) :: n
    logical, intent(out) :: kept(n)
    integer :: n1, n2, n3, k

    n1 = (n + 3)/6
    n2 = (5*n + 3)/6 + 1
    n3 = n/15 + 1
    kept = [(k <= n1 .or. k >= n2 .or. mod(k - n1, n3) == 0, k=1, n)]
  end subroutine choose_ranks

  !> IPE is 0 or less for Hazen, 1 for Weibull, and 2 or more for Chegodayev.
  elemental real(dp) function plotting_position(k, n, ipe) result(p)
    integer, intent(in) :: k, n, ipe

    select case (ipe)
    case (:0)
      p = (k - 0.5_dp)/n
    case (1)
      p = k/(n + 1.0_dp)
    case default
      p = (k - 0.3_dp)/(n + 0.4_dp)
    end select
  end function plotting_position

  pure real(dp) function wakeby_z(f, law) result(z)
    real(dp), intent(in) :: f, law(5)
    z = -law(1)*(1 - f)**law(2) + law(3)*(1 - f)**(-law(4)) + law(5)
  end function wakeby_z

  !> The F at which H = beta, by halving. The loose stopping rule shows in the printed tables.
  elemental subroutine confi(beta, n, k, f, status)
    real(dp), intent(in) :: beta
    integer, intent(in) :: n, k
    real(dp), intent(out) :: f
    integer, intent(out) :: status
    real(xp) :: below, above, middle, h
    integer :: halving

    f = 0
    status = bad_probability
    if (.not. (beta >= 0 .and. beta <= 1)) return
    below = 0.00001_xp
    above = 0.99999_xp
    do halving = 1, 60
      middle = (below + above)/2
      f = real(middle, dp)
      call wide_hzk(middle, n, k, h, status)
      if (status /= ok .or. abs(h - beta) < 1.0e-5_xp) return
      if (h > beta) then
        above = middle
      else
        below = middle
      end if
    end do
    status = no_convergence
  end subroutine confi
end module pyhydro_itco
