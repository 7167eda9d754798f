!> The whole interface of the library pyhydro-legacy. Its other modules may change in any release.
!> docs/reproducing/fortran.md gives each routine's arguments and statuses.
module pyhydro_legacy
  use pyhydro_few_samples, only: gnedenko_cdf, smirnov_cdf, kolmogorov_cdf, ozols_cdf, &
                                 ozols_limit, david_cdf, david_limit
  use pyhydro_fisher_snedecor, only: q, q_terms
  use pyhydro_fisz_chang, only: fisz_chang_cdf, fisz_chang_limit
  use pyhydro_itco, only: itco, itco_table, confi
  use pyhydro_kiefer, only: kiefer_cdf
  use pyhydro_megreditchian, only: megreditchian_cdf, megreditchian_determinant, &
                                   megreditchian_limit, megreditchian_critical
  use pyhydro_order_statistics, only: fac, hzk
  use pyhydro_orstom_arguments, only: orstom_fit
  use pyhydro_orstom_beta, only: fbeta, vbeta
  use pyhydro_orstom_fits, only: pnorm, pgumb, plogn, plognp, plognt, pgama, pgamap, pgamat, &
                                 pgamaj, pexge, pexgef, pexgep, pexget, pexgej, pbetam
  use pyhydro_orstom_galton, only: flogn, vlogn, flognt, vlognt
  use pyhydro_orstom_gamma, only: fgama, vgama, fgamat, vgamat
  use pyhydro_orstom_gamma_function, only: vgamma, psi, vpsi, psipr
  use pyhydro_orstom_genexp, only: fexge, vexge, fexget, vexget
  use pyhydro_orstom_gumbel, only: fgumb, vgumb
  use pyhydro_orstom_normal, only: fnorm, vnorm
  use pyhydro_orstom_sampling_laws, only: fstud, vstud, fchid, vchid
  use pyhydro_status, only: &
    status_ok => ok, &
    status_bad_value => bad_value, &
    status_bad_probability => bad_probability, &
    status_bad_scale => bad_scale, &
    status_bad_shape => bad_shape, &
    status_bad_location => bad_location, &
    status_bad_mass => bad_mass, &
    status_bad_degrees => bad_degrees, &
    status_bad_rank => bad_rank, &
    status_bad_size => bad_size, &
    status_bad_sign => bad_sign, &
    status_bad_bound => bad_bound, &
    status_bad_threshold => bad_threshold, &
    status_negative_value => negative_value, &
    status_too_few => too_few, &
    status_constant_sample => constant_sample, &
    status_beyond_itco => beyond_itco, &
    status_beyond_fgama => beyond_fgama, &
    status_out_of_range => out_of_range, &
    status_no_solution => no_solution, &
    status_no_convergence => no_convergence, &
    status_bad_steps => bad_steps, &
    status_beyond_vlognt => beyond_vlognt, &
    status_beyond_fbeta => beyond_fbeta, &
    status_overflow => overflow, &
    status_bad_flags => bad_flags, &
    status_coarse_tail => coarse_tail, &
    status_near_bound => near_bound, &
    fallback_variance => by_variance, &
    fallback_mean => by_mean, &
    fallback_log_mean => by_log_mean
  implicit none
  public
end module pyhydro_legacy
