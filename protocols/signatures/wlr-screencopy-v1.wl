interface zwlr_screencopy_manager_v1 3 in desktop
  request capture_output(frame: new zwlr_screencopy_frame_v1, overlay_cursor: int, output: wl_output)
  request capture_output_region(frame: new zwlr_screencopy_frame_v1, overlay_cursor: int, output: wl_output, x: int, y: int, width: int, height: int)
  request destroy() destructor

interface zwlr_screencopy_frame_v1 3 in desktop
  request copy(buffer: wl_buffer) in surface
  request destroy() destructor
  request copy_with_damage(buffer: wl_buffer) since 2 in surface
  event buffer(format: uint, width: uint, height: uint, stride: uint)
  event flags(flags: uint)
  event ready(tv_sec_hi: uint, tv_sec_lo: uint, tv_nsec: uint)
  event failed()
  event damage(x: uint, y: uint, width: uint, height: uint) since 2
  event linux_dmabuf(format: uint, width: uint, height: uint) since 3
  event buffer_done() since 3
  enum error already_used=0 invalid_buffer=1
  enum flags y_invert=1
