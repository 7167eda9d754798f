!> Prints answers from the legacy routines and the kernels, to be compared between processors.
program probe
  use brunet_moret_fits, only: pgama
  use bulletin17c, only: moments, outlier_pvalues
  use nonstationary, only: regress
  use kernel_codes, only: family_gev
  use pyhydro_kinds, only: dp
  use laumon, only: q
  use likelihood, only: pearson_quantiles
  use statistics, only: lmoments
  implicit none(type, external)
  integer, parameter :: n = 40
  real(dp) :: x(n), design(n, 3), out(4), best(1)
  integer :: i, status(2), remarks

  x = [(-log(-log((i - 0.44_dp)/(n + 0.12_dp))) + 0.001_dp*i**2, i=1, n)]
  call q(2, [4.0_dp, 1.3_dp], [1, 25], [10, 301], [10, 15], out(:2), status)
  call show(out(:2))
  call pgama(n, x, -50.0_dp, .false., out(1), out(2), out(3), out(4), remarks, status(1))
  call show(out)
  call lmoments(n, 1, x, 4, status(:1), out)
  call show(out)
  call pearson_quantiles(4, [-3.0_dp, 0.5_dp, 2.3_dp, 4.0_dp], [0.01_dp, -1.0_dp, 1.0_dp, 5.0_dp], &
                         out)
  call show(out)
  call outlier_pvalues(n, x, 4, out)
  call show(out)
  call moments(n - 5, x(6:), 1, [-9.0_dp, x(6)], [5.0_dp], 0.0_dp, 0.0_dp, out(:3), status(1))
  call show(out(:3))
  design = 1
  design(:, 2) = [(sin(real(i, dp)), i=1, n)]
  call regress(family_gev, 2, [-6.0_dp, 0.999_dp], n, 3, design, 1, x, .false., out, best, &
               status(:1))
  call show([out, best])

contains

  subroutine show(values)
    real(dp), intent(in) :: values(:)
    print "(es25.16)", values
  end subroutine show
end program probe
