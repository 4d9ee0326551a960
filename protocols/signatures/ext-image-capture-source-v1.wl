interface ext_image_capture_source_v1 1 in desktop
  request destroy() destructor

interface ext_output_image_capture_source_manager_v1 1 in desktop
  request create_source(source: new ext_image_capture_source_v1, output: wl_output)
  request destroy() destructor

interface ext_foreign_toplevel_image_capture_source_manager_v1 1 in desktop
  request create_source(source: new ext_image_capture_source_v1, toplevel_handle: ext_foreign_toplevel_handle_v1)
  request destroy() destructor
