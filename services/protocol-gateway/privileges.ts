/** The globals that watch or drive the whole desktop. A sandboxed client neither sees nor can bind them. */
export const privilegedGlobals: ReadonlySet<string> = new Set([
  'ext_data_control_manager_v1',
  'wp_drm_lease_device_v1',
  'wp_security_context_manager_v1',
  'zwlr_data_control_manager_v1',
  'zwlr_layer_shell_v1',
]);
