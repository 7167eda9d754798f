project(
  'pyhydro', 'c', 'fortran',
  version: '0.1.0',
  meson_version: '>=1.1',
  default_options: ['buildtype=release', 'b_lto=false'],
)

py = import('python').find_installation(pure: false)

subdir('fortran')

install_subdir(
  'pyhydro',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
)
install_subdir(
  'reference_outputs',
  install_dir: py.get_install_dir() / 'pyhydro' / 'legacy',
  install_tag: 'python-runtime',
)
