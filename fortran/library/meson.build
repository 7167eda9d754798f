# The library pyhydro-legacy on its own, with its module, its pkg-config file and its examples.
library_name = 'pyhydro-legacy'
module_folder = get_option('includedir') / library_name

# The compiler is run directly, since meson's own checks give flang flags that it refuses.
trial = run_command(
  fortran.cmd_array(), get_option('fortran_args'), files('has_long_functions.f90'),
  get_option('fortran_link_args'), '-o', meson.current_build_dir() / 'has_long_functions',
  check: false,
)
if trial.returncode() != 0 and 'ExpF128' in trial.stderr()
  add_languages('c', native: false)
  legacy_sources += files('flang_functions.c')
elif trial.returncode() != 0
  error(
    'pyhydro needs reals of 18 digits, with exponents to 4000, and this Fortran compiler lacks',
    'them. Use gfortran on a 64-bit processor: set FC to choose it.',
  )
endif

legacy = library(
  library_name,
  legacy_sources,
  link_language: 'fortran',
  fortran_args: base_args + legacy_args,
  version: meson.project_version(),
  install: true,
)
legacy_dependency = declare_dependency(
  link_with: legacy,
  include_directories: legacy.private_dir_include(),
  version: meson.project_version(),
)
meson.override_dependency(library_name, legacy_dependency)

import('pkgconfig').generate(
  legacy,
  name: library_name,
  description: 'ITCO, Laumon\'s Q, the ORSTOM routines and HOMOGK\'s distributions',
  subdirs: library_name,
)

# gfortran's module holds all that it takes from the inner ones. Other compilers need those too.
modules = fortran.get_id() == 'gcc' ? 'pyhydro_legacy.mod' : 'pyhydro_*.mod'
meson.add_install_script(
  find_program('install_modules.py'), meson.current_build_dir(), modules, module_folder,
)

if not meson.is_subproject()
  foreach name : ['itco', 'laumon', 'orstom']
    executable(
      name + '-example',
      meson.project_source_root() / 'fortran/examples' / name + '.f90',
      fortran_args: base_args + legacy_args,
      dependencies: legacy_dependency,
    )
  endforeach
endif
