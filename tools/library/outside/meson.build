project('outside', 'fortran')

executable(
  'published', 'published.f90',
  dependencies: dependency('pyhydro-legacy', fallback: 'pyhydro'),
)
