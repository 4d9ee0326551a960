interface wp_commit_timing_manager_v1 1 in surface
  request destroy() destructor
  request get_timer(id: new wp_commit_timer_v1, surface: wl_surface)
  enum error commit_timer_exists=0

interface wp_commit_timer_v1 1 in surface
  request set_timestamp(tv_sec_hi: uint, tv_sec_lo: uint, tv_nsec: uint)
  request destroy() destructor
  enum error invalid_timestamp=0 timestamp_exists=1 surface_destroyed=2
