interface xdg_wm_base 7 in surface
  request destroy() destructor
  request create_positioner(id: new xdg_positioner)
  request get_xdg_surface(id: new xdg_surface, surface: wl_surface)
  request pong(serial: uint)
  event ping(serial: uint)
  enum error role=0 defunct_surfaces=1 not_the_topmost_popup=2 invalid_popup_parent=3
    invalid_surface_state=4 invalid_positioner=5 unresponsive=6

interface xdg_positioner 7 in surface
  request destroy() destructor
  request set_size(width: int, height: int)
  request set_anchor_rect(x: int, y: int, width: int, height: int)
  request set_anchor(anchor: uint)
  request set_gravity(gravity: uint)
  request set_constraint_adjustment(constraint_adjustment: uint)
  request set_offset(x: int, y: int)
  request set_reactive() since 3
  request set_parent_size(parent_width: int, parent_height: int) since 3
  request set_parent_configure(serial: uint) since 3
  enum error invalid_input=0
  enum anchor none=0 top=1 bottom=2 left=3 right=4 top_left=5 bottom_left=6 top_right=7 bottom_right=8
  enum gravity none=0 top=1 bottom=2 left=3 right=4 top_left=5 bottom_left=6 top_right=7 bottom_right=8
  enum constraint_adjustment none=0 slide_x=1 slide_y=2 flip_x=4 flip_y=8 resize_x=16 resize_y=32

interface xdg_surface 7 in surface
  request destroy() destructor
  request get_toplevel(id: new xdg_toplevel)
  request get_popup(id: new xdg_popup, parent: xdg_surface?, positioner: xdg_positioner)
  request set_window_geometry(x: int, y: int, width: int, height: int)
  request ack_configure(serial: uint)
  event configure(serial: uint)
  enum error not_constructed=1 already_constructed=2 unconfigured_buffer=3 invalid_serial=4 invalid_size=5
    defunct_role_object=6

interface xdg_toplevel 7 in surface
  request destroy() destructor
  request set_parent(parent: xdg_toplevel?)
  request set_title(title: string)
  request set_app_id(app_id: string)
  request show_window_menu(seat: wl_seat, serial: uint, x: int, y: int)
  request move(seat: wl_seat, serial: uint)
  request resize(seat: wl_seat, serial: uint, edges: uint)
  request set_max_size(width: int, height: int)
  request set_min_size(width: int, height: int)
  request set_maximized()
  request unset_maximized()
  request set_fullscreen(output: wl_output?)
  request unset_fullscreen()
  request set_minimized()
  event configure(width: int, height: int, states: array)
  event close()
  event configure_bounds(width: int, height: int) since 4
  event wm_capabilities(capabilities: array) since 5
  enum error invalid_resize_edge=0 invalid_parent=1 invalid_size=2
  enum resize_edge none=0 top=1 bottom=2 left=4 top_left=5 bottom_left=6 right=8 top_right=9
    bottom_right=10
  enum state maximized=1 fullscreen=2 resizing=3 activated=4 tiled_left=5 tiled_right=6 tiled_top=7
    tiled_bottom=8 suspended=9 constrained_left=10 constrained_right=11 constrained_top=12 constrained_bottom=13
  enum wm_capabilities window_menu=1 maximize=2 fullscreen=3 minimize=4

interface xdg_popup 7 in surface
  request destroy() destructor
  request grab(seat: wl_seat, serial: uint)
  request reposition(positioner: xdg_positioner, token: uint) since 3
  event configure(x: int, y: int, width: int, height: int)
  event popup_done()
  event repositioned(token: uint) since 3
  enum error invalid_grab=0
