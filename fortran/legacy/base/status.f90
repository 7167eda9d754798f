!> What a routine reports instead of stopping. Python reads the numbers from this module, and
!> `pyhydro/base/status.py` holds their messages. Users' programs keep them, so none changes.
module pyhydro_status
  implicit none
  private

  integer, parameter, public :: ok = 0
  integer, parameter, public :: bad_value = 1
  integer, parameter, public :: bad_probability = 2
  integer, parameter, public :: bad_scale = 3
  integer, parameter, public :: bad_shape = 4
  integer, parameter, public :: bad_location = 5
  integer, parameter, public :: bad_mass = 6
  integer, parameter, public :: bad_degrees = 7
  integer, parameter, public :: bad_rank = 8
  integer, parameter, public :: bad_size = 9
  integer, parameter, public :: bad_sign = 10
  integer, parameter, public :: bad_bound = 11
  integer, parameter, public :: bad_threshold = 12
  integer, parameter, public :: negative_value = 13
  integer, parameter, public :: too_few = 14
  integer, parameter, public :: constant_sample = 15
  integer, parameter, public :: beyond_itco = 16
  integer, parameter, public :: beyond_fgama = 17
  integer, parameter, public :: out_of_range = 18
  integer, parameter, public :: no_solution = 19
  integer, parameter, public :: no_convergence = 20
  integer, parameter, public :: bad_steps = 21
  integer, parameter, public :: beyond_vlognt = 22
  integer, parameter, public :: beyond_fbeta = 23
  integer, parameter, public :: overflow = 24
  integer, parameter, public :: bad_flags = 25

  ! Negative codes come with an answer, and qualify it.
  integer, parameter, public :: coarse_tail = -1
  integer, parameter, public :: near_bound = -2
  integer, parameter, public :: shape_at_limit = -3

  ! The remarks on a legacy fit are a sum of these.
  integer, parameter, public :: stopped_at_limit = 1
  integer, parameter, public :: reached_observation = 2
  integer, parameter, public :: raised_mass = 4
  integer, parameter, public :: by_variance = 8
  integer, parameter, public :: by_mean = 16
  integer, parameter, public :: by_log_mean = 32
  integer, parameter, public :: far_from_sample = 64
end module pyhydro_status
