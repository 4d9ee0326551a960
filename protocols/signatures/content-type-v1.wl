interface wp_content_type_manager_v1 1 in surface
  request destroy() destructor
  request get_surface_content_type(id: new wp_content_type_v1, surface: wl_surface)
  enum error already_constructed=0

interface wp_content_type_v1 1 in surface
  request destroy() destructor
  request set_content_type(content_type: uint)
  enum type none=0 photo=1 video=2 game=3
