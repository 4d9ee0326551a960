interface zwlr_foreign_toplevel_manager_v1 3 in desktop
  request stop()
  event toplevel(toplevel: new zwlr_foreign_toplevel_handle_v1)
  event finished() destructor

interface zwlr_foreign_toplevel_handle_v1 3 in desktop
  request set_maximized()
  request unset_maximized()
  request set_minimized()
  request unset_minimized()
  request activate(seat: wl_seat)
  request close()
  request set_rectangle(surface: wl_surface, x: int, y: int, width: int, height: int) in surface
  request destroy() destructor
  request set_fullscreen(output: wl_output?) since 2
  request unset_fullscreen() since 2
  event title(title: string)
  event app_id(app_id: string)
  event output_enter(output: wl_output)
  event output_leave(output: wl_output)
  event state(state: array)
  event done()
  event closed()
  event parent(parent: zwlr_foreign_toplevel_handle_v1?) since 3
  enum state maximized=0 minimized=1 activated=2 fullscreen=3
  enum error invalid_rectangle=0
