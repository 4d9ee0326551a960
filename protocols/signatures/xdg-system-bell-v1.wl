interface xdg_system_bell_v1 1 in surface
  request destroy() destructor
  request ring(surface: wl_surface?)
