interface wl_display 1 in protocol-gateway
  request sync(callback: new wl_callback)
  request get_registry(registry: new wl_registry)
  event error(object_id: object, code: uint, message: string)
  event delete_id(id: uint)
  enum error invalid_object=0 invalid_method=1 no_memory=2 implementation=3

interface wl_registry 1 in protocol-gateway
  request bind(name: uint, id: new object)
  event global(name: uint, interface: string, version: uint)
  event global_remove(name: uint)

interface wl_callback 1 in surface
  event done(callback_data: uint) destructor

interface wl_compositor 6 in surface
  request create_surface(id: new wl_surface)
  request create_region(id: new wl_region)

interface wl_shm_pool 2 in surface
  request create_buffer(id: new wl_buffer, offset: int, width: int, height: int, stride: int, format: uint)
  request destroy() destructor
  request resize(size: int)

interface wl_shm 2 in surface
  request create_pool(id: new wl_shm_pool, fd: fd, size: int)
  request release() since 2 destructor
  event format(format: uint)
  enum error invalid_format=0 invalid_stride=1 invalid_fd=2
  enum format argb8888=0 xrgb8888=1 rgb332=0x38424752 bgr233=0x38524742 xrgb4444=0x32315258
    xbgr4444=0x32314258 rgbx4444=0x32315852 bgrx4444=0x32315842 argb4444=0x32315241 abgr4444=0x32314241
    rgba4444=0x32314152 bgra4444=0x32314142 xrgb1555=0x35315258 xbgr1555=0x35314258 rgbx5551=0x35315852
    bgrx5551=0x35315842 argb1555=0x35315241 abgr1555=0x35314241 rgba5551=0x35314152 bgra5551=0x35314142
    rgb565=0x36314752 bgr565=0x36314742 rgb888=0x34324752 bgr888=0x34324742 xbgr8888=0x34324258
    rgbx8888=0x34325852 bgrx8888=0x34325842 abgr8888=0x34324241 rgba8888=0x34324152 bgra8888=0x34324142
    xrgb2101010=0x30335258 xbgr2101010=0x30334258 rgbx1010102=0x30335852 bgrx1010102=0x30335842
    argb2101010=0x30335241 abgr2101010=0x30334241 rgba1010102=0x30334152 bgra1010102=0x30334142
    yuyv=0x56595559 nv12=0x3231564e yuv420=0x32315559 nv21=0x3132564e yvu420=0x32315659 p010=0x30313050

interface wl_buffer 1 in surface
  request destroy() destructor
  event release()

interface wl_data_offer 3 in selection
  request accept(serial: uint, mime_type: string?)
  request receive(mime_type: string, fd: fd)
  request destroy() destructor
  request finish() since 3
  request set_actions(dnd_actions: uint, preferred_action: uint) since 3
  event offer(mime_type: string)
  event source_actions(source_actions: uint) since 3
  event action(dnd_action: uint) since 3
  enum error invalid_finish=0 invalid_action_mask=1 invalid_action=2 invalid_offer=3

interface wl_data_source 3 in selection
  request offer(mime_type: string) replayed
  request destroy() destructor
  request set_actions(dnd_actions: uint) since 3
  event target(mime_type: string?)
  event send(mime_type: string, fd: fd)
  event cancelled()
  event dnd_drop_performed() since 3
  event dnd_finished() since 3
  event action(dnd_action: uint) since 3
  enum error invalid_action_mask=0 invalid_source=1

interface wl_data_device 3 in selection
  request start_drag(source: wl_data_source?, origin: wl_surface, icon: wl_surface?, serial: uint) in surface
  request set_selection(source: wl_data_source?, serial: uint) replayed
  request release() since 2 destructor
  event data_offer(id: new wl_data_offer)
  event enter(serial: uint, surface: wl_surface, x: fixed, y: fixed, id: wl_data_offer?)
  event leave()
  event motion(time: uint, x: fixed, y: fixed)
  event drop()
  event selection(id: wl_data_offer?)
  enum error role=0

interface wl_data_device_manager 3 in selection
  request create_data_source(id: new wl_data_source)
  request get_data_device(id: new wl_data_device, seat: wl_seat)
  enum dnd_action none=0 copy=1 move=2 ask=4

interface wl_shell 1 in surface
  request get_shell_surface(id: new wl_shell_surface, surface: wl_surface)
  enum error role=0

interface wl_shell_surface 1 in surface
  request pong(serial: uint)
  request move(seat: wl_seat, serial: uint)
  request resize(seat: wl_seat, serial: uint, edges: uint)
  request set_toplevel()
  request set_transient(parent: wl_surface, x: int, y: int, flags: uint)
  request set_fullscreen(method: uint, framerate: uint, output: wl_output?)
  request set_popup(seat: wl_seat, serial: uint, parent: wl_surface, x: int, y: int, flags: uint)
  request set_maximized(output: wl_output?)
  request set_title(title: string)
  request set_class(class_: string)
  event ping(serial: uint)
  event configure(edges: uint, width: int, height: int)
  event popup_done()
  enum resize none=0 top=1 bottom=2 left=4 top_left=5 bottom_left=6 right=8 top_right=9 bottom_right=10
  enum transient inactive=0x1
  enum fullscreen_method default=0 scale=1 driver=2 fill=3

interface wl_surface 6 in surface
  request destroy() destructor
  request attach(buffer: wl_buffer?, x: int, y: int)
  request damage(x: int, y: int, width: int, height: int)
  request frame(callback: new wl_callback)
  request set_opaque_region(region: wl_region?)
  request set_input_region(region: wl_region?)
  request commit()
  request set_buffer_transform(transform: int) since 2
  request set_buffer_scale(scale: int) since 3
  request damage_buffer(x: int, y: int, width: int, height: int) since 4
  request offset(x: int, y: int) since 5
  event enter(output: wl_output)
  event leave(output: wl_output)
  event preferred_buffer_scale(factor: int) since 6
  event preferred_buffer_transform(transform: uint) since 6
  enum error invalid_scale=0 invalid_transform=1 invalid_size=2 invalid_offset=3 defunct_role_object=4

interface wl_seat 9 in input
  request get_pointer(id: new wl_pointer)
  request get_keyboard(id: new wl_keyboard)
  request get_touch(id: new wl_touch)
  request release() since 5 destructor
  event capabilities(capabilities: uint)
  event name(name: string) since 2
  enum capability pointer=1 keyboard=2 touch=4
  enum error missing_capability=0

interface wl_pointer 9 in input
  request set_cursor(serial: uint, surface: wl_surface?, hotspot_x: int, hotspot_y: int) in surface
  request release() since 3 destructor
  event enter(serial: uint, surface: wl_surface, surface_x: fixed, surface_y: fixed)
  event leave(serial: uint, surface: wl_surface)
  event motion(time: uint, surface_x: fixed, surface_y: fixed)
  event button(serial: uint, time: uint, button: uint, state: uint)
  event axis(time: uint, axis: uint, value: fixed)
  event frame() since 5
  event axis_source(axis_source: uint) since 5
  event axis_stop(time: uint, axis: uint) since 5
  event axis_discrete(axis: uint, discrete: int) since 5
  event axis_value120(axis: uint, value120: int) since 8
  event axis_relative_direction(axis: uint, direction: uint) since 9
  enum error role=0
  enum button_state released=0 pressed=1
  enum axis vertical_scroll=0 horizontal_scroll=1
  enum axis_source wheel=0 finger=1 continuous=2 wheel_tilt=3
  enum axis_relative_direction identical=0 inverted=1

interface wl_keyboard 9 in input
  request release() since 3 destructor
  event keymap(format: uint, fd: fd, size: uint)
  event enter(serial: uint, surface: wl_surface, keys: array)
  event leave(serial: uint, surface: wl_surface)
  event key(serial: uint, time: uint, key: uint, state: uint)
  event modifiers(serial: uint, mods_depressed: uint, mods_latched: uint, mods_locked: uint, group: uint)
  event repeat_info(rate: int, delay: int) since 4
  enum keymap_format no_keymap=0 xkb_v1=1
  enum key_state released=0 pressed=1

interface wl_touch 9 in input
  request release() since 3 destructor
  event down(serial: uint, time: uint, surface: wl_surface, id: int, x: fixed, y: fixed)
  event up(serial: uint, time: uint, id: int)
  event motion(time: uint, id: int, x: fixed, y: fixed)
  event frame()
  event cancel()
  event shape(id: int, major: fixed, minor: fixed) since 6
  event orientation(id: int, orientation: fixed) since 6

interface wl_output 4 in surface
  request release() since 3 destructor
  event geometry(x: int, y: int, physical_width: int, physical_height: int, subpixel: int, make: string, model: string, transform: int)
  event mode(flags: uint, width: int, height: int, refresh: int)
  event done() since 2
  event scale(factor: int) since 2
  event name(name: string) since 4
  event description(description: string) since 4
  enum subpixel unknown=0 none=1 horizontal_rgb=2 horizontal_bgr=3 vertical_rgb=4 vertical_bgr=5
  enum transform normal=0 90=1 180=2 270=3 flipped=4 flipped_90=5 flipped_180=6 flipped_270=7
  enum mode current=0x1 preferred=0x2

interface wl_region 1 in surface
  request destroy() destructor
  request add(x: int, y: int, width: int, height: int)
  request subtract(x: int, y: int, width: int, height: int)

interface wl_subcompositor 1 in surface
  request destroy() destructor
  request get_subsurface(id: new wl_subsurface, surface: wl_surface, parent: wl_surface)
  enum error bad_surface=0 bad_parent=1

interface wl_subsurface 1 in surface
  request destroy() destructor
  request set_position(x: int, y: int)
  request place_above(sibling: wl_surface)
  request place_below(sibling: wl_surface)
  request set_sync()
  request set_desync()
  enum error bad_surface=0

interface wl_fixes 1 in surface
  request destroy() destructor
  request destroy_registry(registry: wl_registry) in protocol-gateway
