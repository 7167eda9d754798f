project(
  'pyhydro', 'fortran',
  version: '0.2.0',
  meson_version: '>=1.2',
  default_options: ['buildtype=release', 'b_lto=false', 'default_library=static'],
)

# Another project wants the Fortran library, and never the Python package.
library_alone = meson.is_subproject() or not get_option('python')

subdir('fortran')
if library_alone or get_option('probe')
  subdir_done()
endif

install_subdir(
  'pyhydro',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
)
install_subdir(
  'reference_outputs',
  # Only the tests read these.
  exclude_files: ['nonstationary.json', 'peer-values.json', 'rating.json', 'regional.json'],
  install_dir: py.get_install_dir() / 'pyhydro' / 'legacy',
  install_tag: 'python-runtime',
)
