# The library pyhydro-legacy on its own, with its module, its pkg-config file and its examples.
library_name = 'pyhydro-legacy'
module_folder = get_option('includedir') / library_name

legacy = library(
  library_name,
  legacy_sources,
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
