/** The globals that watch or drive the whole desktop. A sandboxed client neither sees nor can bind them. */
export const privilegedGlobals: ReadonlySet<string> = new Set([
  'ext_data_control_manager_v1',
  'ext_foreign_toplevel_image_capture_source_manager_v1',
  'ext_foreign_toplevel_list_v1',
  'ext_idle_notifier_v1',
  'ext_image_copy_capture_manager_v1',
  'ext_output_image_capture_source_manager_v1',
  'ext_workspace_manager_v1',
  'wp_drm_lease_device_v1',
  'wp_security_context_manager_v1',
  'zwlr_data_control_manager_v1',
  'zwlr_foreign_toplevel_manager_v1',
  'zwlr_layer_shell_v1',
  'zwlr_screencopy_manager_v1',
  'zwlr_virtual_pointer_manager_v1',
  'zwp_virtual_keyboard_manager_v1',
]);
