interface wp_linux_drm_syncobj_manager_v1 1 in surface
  request destroy() destructor
  request get_surface(id: new wp_linux_drm_syncobj_surface_v1, surface: wl_surface)
  request import_timeline(id: new wp_linux_drm_syncobj_timeline_v1, fd: fd)
  enum error surface_exists=0 invalid_timeline=1

interface wp_linux_drm_syncobj_timeline_v1 1 in surface
  request destroy() destructor

interface wp_linux_drm_syncobj_surface_v1 1 in surface
  request destroy() destructor
  request set_acquire_point(timeline: wp_linux_drm_syncobj_timeline_v1, point_hi: uint, point_lo: uint)
  request set_release_point(timeline: wp_linux_drm_syncobj_timeline_v1, point_hi: uint, point_lo: uint)
  enum error no_surface=1 unsupported_buffer=2 no_buffer=3 no_acquire_point=4 no_release_point=5 conflicting_points=6
