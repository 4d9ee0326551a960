interface xdg_toplevel_icon_manager_v1 1 in surface
  request destroy() destructor
  request create_icon(id: new xdg_toplevel_icon_v1)
  request set_icon(toplevel: xdg_toplevel, icon: xdg_toplevel_icon_v1?)
  event icon_size(size: int)
  event done()

interface xdg_toplevel_icon_v1 1 in surface
  request destroy() destructor
  request set_name(icon_name: string)
  request add_buffer(buffer: wl_buffer, scale: int)
  enum error invalid_buffer=1 immutable=2 no_buffer=3
