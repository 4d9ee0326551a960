interface wp_fifo_manager_v1 1 in surface
  request destroy() destructor
  request get_fifo(id: new wp_fifo_v1, surface: wl_surface)
  enum error already_exists=0

interface wp_fifo_v1 1 in surface
  request set_barrier()
  request wait_barrier()
  request destroy() destructor
  enum error surface_destroyed=0
