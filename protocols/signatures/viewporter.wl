interface wp_viewporter 1 in surface
  request destroy() destructor
  request get_viewport(id: new wp_viewport, surface: wl_surface)
  enum error viewport_exists=0

interface wp_viewport 1 in surface
  request destroy() destructor
  request set_source(x: fixed, y: fixed, width: fixed, height: fixed)
  request set_destination(width: int, height: int)
  enum error bad_value=0 bad_size=1 out_of_buffer=2 no_surface=3
