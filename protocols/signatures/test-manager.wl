interface test_manager 1 in surface
  request get_test_surface(id: new test_surface, surface: wl_surface)
  request get_scale_lock(id: new test_scale_lock, scale: uint)
  event display_string(display_string: string)
  enum error role_present=1 scale_lock_exists=2 invalid_scale=3

interface test_surface 1 in surface
  request destroy() destructor
  event mapped(xid: uint, display_string: string)

interface test_scale_lock 1 in surface
  request destroy() destructor
  request set_scale(scale: uint)
