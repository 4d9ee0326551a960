interface zwp_pointer_constraints_v1 1 in surface
  request destroy() destructor
  request lock_pointer(id: new zwp_locked_pointer_v1, surface: wl_surface, pointer: wl_pointer, region: wl_region?, lifetime: uint)
  request confine_pointer(id: new zwp_confined_pointer_v1, surface: wl_surface, pointer: wl_pointer, region: wl_region?, lifetime: uint)
  enum error already_constrained=1
  enum lifetime oneshot=1 persistent=2

interface zwp_locked_pointer_v1 1 in surface
  request destroy() destructor
  request set_cursor_position_hint(surface_x: fixed, surface_y: fixed)
  request set_region(region: wl_region?)
  event locked()
  event unlocked()

interface zwp_confined_pointer_v1 1 in surface
  request destroy() destructor
  request set_region(region: wl_region?)
  event confined()
  event unconfined()
