interface wp_tearing_control_manager_v1 1 in surface
  request destroy() destructor
  request get_tearing_control(id: new wp_tearing_control_v1, surface: wl_surface)
  enum error tearing_control_exists=0

interface wp_tearing_control_v1 1 in surface
  request set_presentation_hint(hint: uint)
  request destroy() destructor
  enum presentation_hint vsync=0 async=1
