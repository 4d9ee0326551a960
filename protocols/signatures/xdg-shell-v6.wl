interface zxdg_shell_v6 1 in surface
  request destroy() destructor
  request create_positioner(id: new zxdg_positioner_v6)
  request get_xdg_surface(id: new zxdg_surface_v6, surface: wl_surface)
  request pong(serial: uint)
  event ping(serial: uint)
  enum error role=0 defunct_surfaces=1 not_the_topmost_popup=2 invalid_popup_parent=3
    invalid_surface_state=4 invalid_positioner=5

interface zxdg_positioner_v6 1 in surface
  request destroy() destructor
  request set_size(width: int, height: int)
  request set_anchor_rect(x: int, y: int, width: int, height: int)
  request set_anchor(anchor: uint)
  request set_gravity(gravity: uint)
  request set_constraint_adjustment(constraint_adjustment: uint)
  request set_offset(x: int, y: int)
  enum error invalid_input=0
  enum anchor none=0 top=1 bottom=2 left=4 right=8
  enum gravity none=0 top=1 bottom=2 left=4 right=8
  enum constraint_adjustment none=0 slide_x=1 slide_y=2 flip_x=4 flip_y=8 resize_x=16 resize_y=32

interface zxdg_surface_v6 1 in surface
  request destroy() destructor
  request get_toplevel(id: new zxdg_toplevel_v6)
  request get_popup(id: new zxdg_popup_v6, parent: zxdg_surface_v6, positioner: zxdg_positioner_v6)
  request set_window_geometry(x: int, y: int, width: int, height: int)
  request ack_configure(serial: uint)
  event configure(serial: uint)
  enum error not_constructed=1 already_constructed=2 unconfigured_buffer=3

interface zxdg_toplevel_v6 1 in surface
  request destroy() destructor
  request set_parent(parent: zxdg_toplevel_v6?)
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
  enum resize_edge none=0 top=1 bottom=2 left=4 top_left=5 bottom_left=6 right=8 top_right=9
    bottom_right=10
  enum state maximized=1 fullscreen=2 resizing=3 activated=4

interface zxdg_popup_v6 1 in surface
  request destroy() destructor
  request grab(seat: wl_seat, serial: uint)
  event configure(x: int, y: int, width: int, height: int)
  event popup_done()
  enum error invalid_grab=0
