fortran = meson.get_compiler('fortran')

# -frecursive keeps every local array on the stack, so that threads never share one.
base_args = fortran.get_supported_arguments('-frecursive')
if get_option('checked')
  base_args += ['-fcheck=all,no-array-temps', '-g']
endif
# Legacy code must round alike on every processor: no fused multiply-add, no vector mathematics.
legacy_args = fortran.get_supported_arguments('-ffp-contract=off', '-fno-tree-vectorize')
if fortran.get_id() == 'gcc'
  legacy_args += '-std=f2008'
elif fortran.get_id().endswith('flang')
  legacy_args = ['-ffp-contract=off']
endif

subdir('legacy')
if library_alone
  subdir('library')
  subdir_done()
endif

if not fortran.compiles(
  '''program kinds
       real(selected_real_kind(28, 4000)) :: longer
     end program kinds''',
  name: 'reals of 28 digits',
)
  error(
    'The Python package needs reals of 28 digits, with exponents to 4000, and this Fortran',
    'compiler lacks them. Use gfortran on a 64-bit processor: set FC to choose it.',
  )
endif

add_languages('c', native: false)
kernel_args = fortran.get_supported_arguments('-fopenmp-simd', '-fno-semantic-interposition')
libm = meson.get_compiler('c').find_library('m', required: false)

legacy = static_library('legacy', legacy_sources, fortran_args: base_args + legacy_args)

common = static_library(
  'common',
  'common/linear_algebra.f90',
  'common/special.f90',
  fortran_args: base_args,
  link_with: legacy,
)

kernels = static_library(
  'kernels',
  'kernels/bulletin17c/covariance.f90',
  'kernels/bulletin17c/expected_moments.f90',
  'kernels/bulletin17c/grubbs_beck.f90',
  'kernels/bulletin17c/skew.f90',
  'kernels/codes.f90',
  'kernels/idf/scaling.f90',
  'kernels/network/copula.f90',
  'kernels/nonstationary/regression.f90',
  'kernels/nonstationary/search.f90',
  'kernels/draws/joint.f90',
  'kernels/draws/mcmc.f90',
  'kernels/draws/pearson_table.f90',
  'kernels/draws/pivot.f90',
  'kernels/draws/quadrature.f90',
  'kernels/draws/spacings.f90',
  'kernels/likelihood/families.f90',
  'kernels/likelihood/families/beta.f90',
  'kernels/likelihood/families/pearson.f90',
  'kernels/likelihood/families/power.f90',
  'kernels/likelihood/families/terms.f90',
  'kernels/likelihood/objective.f90',
  'kernels/likelihood/priors.f90',
  'kernels/likelihood/problem.f90',
  'kernels/likelihood/rating.f90',
  'kernels/search/climb.f90',
  'kernels/search/maximum.f90',
  'kernels/search/newton.f90',
  'kernels/search/profile.f90',
  'kernels/search/simplex.f90',
  'kernels/statistics/k_samples.f90',
  'kernels/statistics/kappa.f90',
  'kernels/statistics/lmoments.f90',
  'kernels/statistics/ranks.f90',
  'kernels/statistics/shapes.f90',
  'kernels/statistics/wild.f90',
  'kernels/text/cells.f90',
  'kernels/text/values.f90',
  fortran_args: base_args + kernel_args,
  link_with: [common, legacy],
)

bindings = files(
  'bindings/bulletin17c.f90',
  'bindings/idf.f90',
  'bindings/nonstationary.f90',
  'bindings/legacy/bobee_boucher.f90',
  'bindings/legacy/brunet_moret_fits.f90',
  'bindings/legacy/brunet_moret_laws.f90',
  'bindings/legacy/der_megreditchian.f90',
  'bindings/legacy/laumon.f90',
  'bindings/likelihood.f90',
  'bindings/posterior.f90',
  'bindings/rating.f90',
  'bindings/statistics.f90',
  'bindings/text.f90',
)

if get_option('probe')
  executable(
    'probe', meson.project_source_root() / 'tools/cross/probe.f90', bindings,
    fortran_args: base_args,
    link_with: [kernels, common, legacy],
    link_language: 'fortran',
    dependencies: libm,
  )
  subdir_done()
endif

py = import('python').find_installation(pure: false)

# Python reads these modules' numbers, so that each is written once.
codes = files('legacy/base/status.f90', 'kernels/codes.f90')

# Without the map, f2py would take the kind `dp` for a C float.
wrappers = custom_target(
  'wrappers',
  input: bindings + codes,
  output: ['_coremodule.c', '_core-f2pywrappers2.f90'],
  command: [
    py, '-m', 'numpy.f2py', '@INPUT@', '-m', '_core', '--lower', '--quiet',
    '--f2cmap', files('bindings/f2cmap'), '--build-dir', '@OUTDIR@',
  ],
)

includes = run_command(
  py, '-c', 'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().splitlines()

# Copied, since meson refuses an absolute path into the source tree, where .venv lives.
f2py_runtime = configure_file(
  output: 'fortranobject.c',
  command: [
    py, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])',
    includes[1] / 'fortranobject.c', '@OUTPUT@',
  ],
)

py.extension_module(
  '_core',
  [bindings, wrappers, f2py_runtime],
  c_args: ['-I' + includes[0], '-I' + includes[1]],
  fortran_args: base_args,
  link_with: [kernels, common, legacy],
  link_language: 'fortran',
  dependencies: libm,
  install: true,
  subdir: 'pyhydro',
)
