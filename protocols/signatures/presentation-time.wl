interface wp_presentation 2 in surface
  request destroy() destructor
  request feedback(surface: wl_surface, callback: new wp_presentation_feedback)
  event clock_id(clk_id: uint)
  enum error invalid_timestamp=0 invalid_flag=1

interface wp_presentation_feedback 2 in surface
  event sync_output(output: wl_output)
  event presented(tv_sec_hi: uint, tv_sec_lo: uint, tv_nsec: uint, refresh: uint, seq_hi: uint, seq_lo: uint, flags: uint) destructor
  event discarded() destructor
  enum kind vsync=0x1 hw_clock=0x2 hw_completion=0x4 zero_copy=0x8
