interface zwp_tablet_manager_v2 1 in input
  request get_tablet_seat(tablet_seat: new zwp_tablet_seat_v2, seat: wl_seat)
  request destroy() destructor

interface zwp_tablet_seat_v2 1 in input
  request destroy() destructor
  event tablet_added(id: new zwp_tablet_v2)
  event tool_added(id: new zwp_tablet_tool_v2)
  event pad_added(id: new zwp_tablet_pad_v2)

interface zwp_tablet_tool_v2 1 in input
  request set_cursor(serial: uint, surface: wl_surface?, hotspot_x: int, hotspot_y: int) in surface
  request destroy() destructor
  event type(tool_type: uint)
  event hardware_serial(hardware_serial_hi: uint, hardware_serial_lo: uint)
  event hardware_id_wacom(hardware_id_hi: uint, hardware_id_lo: uint)
  event capability(capability: uint)
  event done()
  event removed()
  event proximity_in(serial: uint, tablet: zwp_tablet_v2, surface: wl_surface)
  event proximity_out()
  event down(serial: uint)
  event up()
  event motion(x: fixed, y: fixed)
  event pressure(pressure: uint)
  event distance(distance: uint)
  event tilt(tilt_x: fixed, tilt_y: fixed)
  event rotation(degrees: fixed)
  event slider(position: int)
  event wheel(degrees: fixed, clicks: int)
  event button(serial: uint, button: uint, state: uint)
  event frame(time: uint)
  enum type pen=0x140 eraser=0x141 brush=0x142 pencil=0x143 airbrush=0x144 finger=0x145 mouse=0x146
    lens=0x147
  enum capability tilt=1 pressure=2 distance=3 rotation=4 slider=5 wheel=6
  enum button_state released=0 pressed=1
  enum error role=0

interface zwp_tablet_v2 1 in input
  request destroy() destructor
  event name(name: string)
  event id(vid: uint, pid: uint)
  event path(path: string)
  event done()
  event removed()

interface zwp_tablet_pad_ring_v2 1 in input
  request set_feedback(description: string, serial: uint)
  request destroy() destructor
  event source(source: uint)
  event angle(degrees: fixed)
  event stop()
  event frame(time: uint)
  enum source finger=1

interface zwp_tablet_pad_strip_v2 1 in input
  request set_feedback(description: string, serial: uint)
  request destroy() destructor
  event source(source: uint)
  event position(position: uint)
  event stop()
  event frame(time: uint)
  enum source finger=1

interface zwp_tablet_pad_group_v2 1 in input
  request destroy() destructor
  event buttons(buttons: array)
  event ring(ring: new zwp_tablet_pad_ring_v2)
  event strip(strip: new zwp_tablet_pad_strip_v2)
  event modes(modes: uint)
  event done()
  event mode_switch(time: uint, serial: uint, mode: uint)

interface zwp_tablet_pad_v2 1 in input
  request set_feedback(button: uint, description: string, serial: uint)
  request destroy() destructor
  event group(pad_group: new zwp_tablet_pad_group_v2)
  event path(path: string)
  event buttons(buttons: uint)
  event done()
  event button(time: uint, button: uint, state: uint)
  event enter(serial: uint, tablet: zwp_tablet_v2, surface: wl_surface)
  event leave(serial: uint, surface: wl_surface)
  event removed()
  enum button_state released=0 pressed=1
