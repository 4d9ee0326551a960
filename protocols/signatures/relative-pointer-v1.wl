interface zwp_relative_pointer_manager_v1 1 in input
  request destroy() destructor
  request get_relative_pointer(id: new zwp_relative_pointer_v1, pointer: wl_pointer)

interface zwp_relative_pointer_v1 1 in input
  request destroy() destructor
  event relative_motion(utime_hi: uint, utime_lo: uint, dx: fixed, dy: fixed, dx_unaccel: fixed, dy_unaccel: fixed)
