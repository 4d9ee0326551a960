interface wp_fractional_scale_manager_v1 1 in surface
  request destroy() destructor
  request get_fractional_scale(id: new wp_fractional_scale_v1, surface: wl_surface)
  enum error fractional_scale_exists=0

interface wp_fractional_scale_v1 1 in surface
  request destroy() destructor
  event preferred_scale(scale: uint)
