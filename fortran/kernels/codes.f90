!> The numbers by which Python and the kernels name things. Python reads them from this module.
module kernel_codes
  implicit none(type, external)
  private

  integer, parameter, public :: family_gev = 1
  integer, parameter, public :: family_logistic = 2
  integer, parameter, public :: family_pareto = 3
  integer, parameter, public :: family_galton = 4
  integer, parameter, public :: family_pearson = 5
  integer, parameter, public :: family_beta = 6
  integer, parameter, public :: family_poisson = 7

  integer, parameter, public :: prior_flat = 0
  integer, parameter, public :: prior_uniform = 1
  integer, parameter, public :: prior_normal = 2
  integer, parameter, public :: prior_lognormal = 3
  integer, parameter, public :: prior_triangular = 4
  integer, parameter, public :: prior_beta = 5

  !> The parameters of one law: location, scale and shapes. A model built on a law, with covariates
  !> or errors of rating, has any number of its own.
  integer, parameter, public :: law_size = 4
  !> Those of the law of rain over every duration.
  integer, parameter, public :: scaling_size = 6
  !> The most numbers that a prior takes.
  integer, parameter, public :: prior_size = 4
  !> The subject of a profile is the number of a parameter, or this for a level.
  integer, parameter, public :: of_level = 99

  !> The table of Pearson III quantiles: terms of a polynomial, and its reach in each variable.
  integer, parameter, public :: table_order = 16
  integer, parameter, public :: table_scores = 6
  integer, parameter, public :: table_skews = 8

  !> The form of a cell read as a number. In an unsure one, as 1.234, the mark may group thousands.
  integer, parameter, public :: cell_other = 0
  integer, parameter, public :: cell_whole = 1
  integer, parameter, public :: cell_hundreds = 2
  integer, parameter, public :: cell_stored = 3
  integer, parameter, public :: cell_point = 4
  integer, parameter, public :: cell_point_unsure = 5
  integer, parameter, public :: cell_comma = 6
  integer, parameter, public :: cell_comma_unsure = 7

  integer, parameter, public :: year_first = 1
  integer, parameter, public :: day_first = 2
  integer, parameter, public :: month_first = 3
end module kernel_codes
