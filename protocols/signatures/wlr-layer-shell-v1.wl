interface zwlr_layer_shell_v1 5 in surface
  request get_layer_surface(id: new zwlr_layer_surface_v1, surface: wl_surface, output: wl_output?, layer: uint, namespace: string)
  request destroy() since 3 destructor
  enum error role=0 invalid_layer=1 already_constructed=2
  enum layer background=0 bottom=1 top=2 overlay=3

interface zwlr_layer_surface_v1 5 in surface
  request set_size(width: uint, height: uint)
  request set_anchor(anchor: uint)
  request set_exclusive_zone(zone: int)
  request set_margin(top: int, right: int, bottom: int, left: int)
  request set_keyboard_interactivity(keyboard_interactivity: uint)
  request get_popup(popup: xdg_popup)
  request ack_configure(serial: uint)
  request destroy() destructor
  request set_layer(layer: uint) since 2
  request set_exclusive_edge(edge: uint) since 5
  event configure(serial: uint, width: uint, height: uint)
  event closed()
  enum keyboard_interactivity none=0 exclusive=1 on_demand=2
  enum error invalid_surface_state=0 invalid_size=1 invalid_anchor=2 invalid_keyboard_interactivity=3 invalid_exclusive_edge=4
  enum anchor top=1 bottom=2 left=4 right=8
