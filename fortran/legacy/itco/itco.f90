!> ITCO, confidence limits of the Wakeby law: Bobée and Boucher (1979), annexes A.3 and A.4.
!> The law is Z = -A (1-F)**B + C (1-F)**(-D) + E, with `law` = (A, B, C, D, E).
!> Departure: a limit outside the search interval is a status, where the original never ended.
module itco_program
  use kinds, only: dp, xp
  use order_statistics, only: hzk
  use status_codes, only: ok, no_convergence
  implicit none(type, external)
  private
  public :: choose_ranks, plotting_position, wakeby_z, confi

contains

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

    below = 0.00001_xp
    above = 0.99999_xp
    do halving = 1, 60
      middle = (below + above)/2
      f = real(middle, dp)
      call hzk(middle, n, k, h, status)
      if (status /= ok .or. abs(h - beta) < 1.0e-5_xp) return
      if (h > beta) then
        above = middle
      else
        below = middle
      end if
    end do
    status = no_convergence
  end subroutine confi
end module itco_program
