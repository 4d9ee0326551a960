interface ext_image_copy_capture_manager_v1 1 in desktop
  request create_session(session: new ext_image_copy_capture_session_v1, source: ext_image_capture_source_v1, options: uint)
  request create_pointer_cursor_session(session: new ext_image_copy_capture_cursor_session_v1, source: ext_image_capture_source_v1, pointer: wl_pointer)
  request destroy() destructor
  enum error invalid_option=1
  enum options paint_cursors=1

interface ext_image_copy_capture_session_v1 1 in desktop
  request create_frame(frame: new ext_image_copy_capture_frame_v1)
  request destroy() destructor
  event buffer_size(width: uint, height: uint)
  event shm_format(format: uint)
  event dmabuf_device(device: array)
  event dmabuf_format(format: uint, modifiers: array)
  event done()
  event stopped()
  enum error duplicate_frame=1

interface ext_image_copy_capture_frame_v1 1 in desktop
  request destroy() destructor
  request attach_buffer(buffer: wl_buffer) in surface
  request damage_buffer(x: int, y: int, width: int, height: int)
  request capture() in surface
  event transform(transform: uint)
  event damage(x: int, y: int, width: int, height: int)
  event presentation_time(tv_sec_hi: uint, tv_sec_lo: uint, tv_nsec: uint)
  event ready()
  event failed(reason: uint)
  enum error no_buffer=1 invalid_buffer_damage=2 already_captured=3
  enum failure_reason unknown=0 buffer_constraints=1 stopped=2

interface ext_image_copy_capture_cursor_session_v1 1 in desktop
  request destroy() destructor
  request get_capture_session(session: new ext_image_copy_capture_session_v1)
  event enter()
  event leave()
  event position(x: int, y: int)
  event hotspot(x: int, y: int)
  enum error duplicate_session=1
