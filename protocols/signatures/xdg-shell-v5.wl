# Upstream calls the last two xdg_surface and xdg_popup, like the stable ones. Only a global's name is on the wire.
interface xdg_shell 1 in surface
  request destroy() destructor
  request use_unstable_version(version: int)
  request get_xdg_surface(id: new xdg_surface_v5, surface: wl_surface)
  request get_xdg_popup(id: new xdg_popup_v5, surface: wl_surface, parent: wl_surface, seat: wl_seat, serial: uint, x: int, y: int)
  request pong(serial: uint)
  event ping(serial: uint)
  enum version current=5
  enum error role=0 defunct_surfaces=1 not_the_topmost_popup=2 invalid_popup_parent=3

interface xdg_surface_v5 1 in surface
  request destroy() destructor
  request set_parent(parent: xdg_surface_v5?)
  request set_title(title: string)
  request set_app_id(app_id: string)
  request show_window_menu(seat: wl_seat, serial: uint, x: int, y: int)
  request move(seat: wl_seat, serial: uint)
  request resize(seat: wl_seat, serial: uint, edges: uint)
  request ack_configure(serial: uint)
  request set_window_geometry(x: int, y: int, width: int, height: int)
  request set_maximized()
  request unset_maximized()
  request set_fullscreen(output: wl_output?)
  request unset_fullscreen()
  request set_minimized()
  event configure(width: int, height: int, states: array, serial: uint)
  event close()
  enum resize_edge none=0 top=1 bottom=2 left=4 top_left=5 bottom_left=6 right=8 top_right=9 bottom_right=10
  enum state maximized=1 fullscreen=2 resizing=3 activated=4

interface xdg_popup_v5 1 in surface
  request destroy() destructor
  event popup_done()
