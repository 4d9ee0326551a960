interface zwp_linux_dmabuf_v1 5 in surface
  request destroy() destructor
  request create_params(params_id: new zwp_linux_buffer_params_v1)
  request get_default_feedback(id: new zwp_linux_dmabuf_feedback_v1) since 4
  request get_surface_feedback(id: new zwp_linux_dmabuf_feedback_v1, surface: wl_surface) since 4
  event format(format: uint)
  event modifier(format: uint, modifier_hi: uint, modifier_lo: uint) since 3

interface zwp_linux_buffer_params_v1 5 in surface
  request destroy() destructor
  request add(fd: fd, plane_idx: uint, offset: uint, stride: uint, modifier_hi: uint, modifier_lo: uint)
  request create(width: int, height: int, format: uint, flags: uint)
  request create_immed(buffer_id: new wl_buffer, width: int, height: int, format: uint, flags: uint) since 2
  event created(buffer: new wl_buffer)
  event failed()
  enum error already_used=0 plane_idx=1 plane_set=2 incomplete=3 invalid_format=4 invalid_dimensions=5
    out_of_bounds=6 invalid_wl_buffer=7
  enum flags y_invert=1 interlaced=2 bottom_first=4

interface zwp_linux_dmabuf_feedback_v1 5 in surface
  request destroy() destructor
  event done()
  event format_table(fd: fd, size: uint)
  event main_device(device: array)
  event tranche_done()
  event tranche_target_device(device: array)
  event tranche_formats(indices: array)
  event tranche_flags(flags: uint)
  enum tranche_flags scanout=1
