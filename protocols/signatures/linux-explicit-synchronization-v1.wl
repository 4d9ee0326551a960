interface zwp_linux_explicit_synchronization_v1 2 in surface
  request destroy() destructor
  request get_synchronization(id: new zwp_linux_surface_synchronization_v1, surface: wl_surface)
  enum error synchronization_exists=0

interface zwp_linux_surface_synchronization_v1 2 in surface
  request destroy() destructor
  request set_acquire_fence(fd: fd)
  request get_release(release: new zwp_linux_buffer_release_v1)
  enum error invalid_fence=0 duplicate_fence=1 duplicate_release=2 no_surface=3 unsupported_buffer=4 no_buffer=5

interface zwp_linux_buffer_release_v1 1 in surface
  event fenced_release(fence: fd) destructor
  event immediate_release() destructor
