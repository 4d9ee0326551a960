interface xdg_toplevel_drag_manager_v1 1 in surface
  request destroy() destructor
  request get_xdg_toplevel_drag(id: new xdg_toplevel_drag_v1, data_source: wl_data_source)
  enum error invalid_source=0

interface xdg_toplevel_drag_v1 1 in surface
  request destroy() destructor
  request attach(toplevel: xdg_toplevel, x_offset: int, y_offset: int)
  enum error toplevel_attached=0 ongoing_drag=1
