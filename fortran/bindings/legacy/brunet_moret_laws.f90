!> The functions of the ORSTOM library, over arrays of m calls, each under its section's number.
module brunet_moret_laws
  use pyhydro_kinds, only: dp
  implicit none(type, external)
  private
  public :: fnorm, vnorm, fgumb, vgumb, flogn, vlogn, flognt, vlognt, fgama, vgama, fgamat
  public :: vgamat, fexge, vexge, fexget, vexget, fbeta, vbeta, fstud, vstud, fchid, vchid
  public :: vgamma, psi, vpsi, psipr

contains

  !> 12.1.1
  subroutine fnorm(m, x, s, xo, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fnorm
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), s(m), xo(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, s, xo, p, status)
  end subroutine fnorm

  !> 12.1.2
  subroutine vnorm(m, p, s, xo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vnorm
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), s(m), xo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, s, xo, x, status)
  end subroutine vnorm

  !> 12.2.1
  subroutine fgumb(m, x, s, xo, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fgumb
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), s(m), xo(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, s, xo, p, status)
  end subroutine fgumb

  !> 12.2.2
  subroutine vgumb(m, p, s, xo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vgumb
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), s(m), xo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, s, xo, x, status)
  end subroutine vgumb

  !> 12.3.1
  subroutine flogn(m, x, si, s, xo, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => flogn
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), si(m), s(m), xo(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, si, s, xo, p, status)
  end subroutine flogn

  !> 12.3.2
  subroutine vlogn(m, p, si, s, xo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vlogn
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), si(m), s(m), xo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, si, s, xo, x, status)
  end subroutine vlogn

  !> 12.3.5
  subroutine flognt(m, x, si, s, xo, fo, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => flognt
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), si(m), s(m), xo(m), fo(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, si, s, xo, fo, p, status)
  end subroutine flognt

  !> 12.3.6
  subroutine vlognt(m, p, si, s, xo, fo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vlognt
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), si(m), s(m), xo(m), fo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, si, s, xo, fo, x, status)
  end subroutine vlognt

  !> 12.4.1
  subroutine fgama(m, x, gc, s, xo, listed, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fgama
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), gc(m), s(m), xo(m)
    logical, intent(in) :: listed
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, gc, s, xo, p, status, listed)
  end subroutine fgama

  !> 12.4.2
  subroutine vgama(m, p, gc, s, xo, listed, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vgama
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), gc(m), s(m), xo(m)
    logical, intent(in) :: listed
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, gc, s, xo, x, status, listed)
  end subroutine vgama

  !> 12.4.5
  subroutine fgamat(m, x, gc, s, xo, fo, listed, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fgamat
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), gc(m), s(m), xo(m), fo(m)
    logical, intent(in) :: listed
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, gc, s, xo, fo, p, status, listed)
  end subroutine fgamat

  !> 12.4.6
  subroutine vgamat(m, p, gc, s, xo, fo, listed, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vgamat
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), gc(m), s(m), xo(m), fo(m)
    logical, intent(in) :: listed
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, gc, s, xo, fo, x, status, listed)
  end subroutine vgamat

  !> 12.5.1
  subroutine fexge(m, x, de, s, xo, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fexge
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), de(m), s(m), xo(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, de, s, xo, p, status)
  end subroutine fexge

  !> 12.5.2
  subroutine vexge(m, p, de, s, xo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vexge
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), de(m), s(m), xo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, de, s, xo, x, status)
  end subroutine vexge

  !> 12.5.6
  subroutine fexget(m, x, de, s, xo, fo, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fexget
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), de(m), s(m), xo(m), fo(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(x, de, s, xo, fo, p, status)
  end subroutine fexget

  !> 12.5.7
  subroutine vexget(m, p, de, s, xo, fo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vexget
    integer, intent(in) :: m
    real(dp), intent(in) :: p(m), de(m), s(m), xo(m), fo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(p, de, s, xo, fo, x, status)
  end subroutine vexget

  !> 12.6.1
  subroutine fbeta(m, x, p, q, s, xo, fx, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fbeta
    integer, intent(in) :: m
    real(dp), intent(in) :: x(m), p(m), q(m), s(m), xo(m)
    real(dp), intent(out) :: fx(m)
    integer, intent(out) :: status(m)
    call routine(x, p, q, s, xo, fx, status)
  end subroutine fbeta

  !> 12.6.2
  subroutine vbeta(m, fx, p, q, s, xo, x, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vbeta
    integer, intent(in) :: m
    real(dp), intent(in) :: fx(m), p(m), q(m), s(m), xo(m)
    real(dp), intent(out) :: x(m)
    integer, intent(out) :: status(m)
    call routine(fx, p, q, s, xo, x, status)
  end subroutine vbeta

  !> 12.7.1
  subroutine fstud(m, t, nu, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fstud
    integer, intent(in) :: m, nu(m)
    real(dp), intent(in) :: t(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(t, nu, p, status)
  end subroutine fstud

  !> 12.7.2
  subroutine vstud(m, p, nu, t, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vstud
    integer, intent(in) :: m, nu(m)
    real(dp), intent(in) :: p(m)
    real(dp), intent(out) :: t(m)
    integer, intent(out) :: status(m)
    call routine(p, nu, t, status)
  end subroutine vstud

  !> 12.7.3
  subroutine fchid(m, chi2, nu, p, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => fchid
    integer, intent(in) :: m, nu(m)
    real(dp), intent(in) :: chi2(m)
    real(dp), intent(out) :: p(m)
    integer, intent(out) :: status(m)
    call routine(chi2, nu, p, status)
  end subroutine fchid

  !> 12.7.4
  subroutine vchid(m, p, nu, chi2, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vchid
    integer, intent(in) :: m, nu(m)
    real(dp), intent(in) :: p(m)
    real(dp), intent(out) :: chi2(m)
    integer, intent(out) :: status(m)
    call routine(p, nu, chi2, status)
  end subroutine vchid

  !> 12.8.3
  subroutine vgamma(m, g, side, z, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vgamma
    integer, intent(in) :: m
    real(dp), intent(in) :: g(m), side(m)
    real(dp), intent(out) :: z(m)
    integer, intent(out) :: status(m)
    call routine(g, side, z, status)
  end subroutine vgamma

  !> 12.8.4
  subroutine psi(m, z, y, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => psi
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: y(m)
    integer, intent(out) :: status(m)
    call routine(z, y, status)
  end subroutine psi

  !> 12.8.5
  subroutine vpsi(m, y, z, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => vpsi
    integer, intent(in) :: m
    real(dp), intent(in) :: y(m)
    real(dp), intent(out) :: z(m)
    integer, intent(out) :: status(m)
    call routine(y, z, status)
  end subroutine vpsi

  !> 12.8.6
  subroutine psipr(m, z, y, status)
    !f2py threadsafe
    use pyhydro_legacy, only: routine => psipr
    integer, intent(in) :: m
    real(dp), intent(in) :: z(m)
    real(dp), intent(out) :: y(m)
    integer, intent(out) :: status(m)
    call routine(z, y, status)
  end subroutine psipr
end module brunet_moret_laws
