interface wp_pointer_warp_v1 1 in surface
  request destroy() destructor
  request warp_pointer(surface: wl_surface, pointer: wl_pointer, x: fixed, y: fixed, serial: uint)
