interface wp_alpha_modifier_v1 1 in surface
  request destroy() destructor
  request get_surface(id: new wp_alpha_modifier_surface_v1, surface: wl_surface)
  enum error already_constructed=0

interface wp_alpha_modifier_surface_v1 1 in surface
  request destroy() destructor
  request set_multiplier(factor: uint)
  enum error no_surface=0
