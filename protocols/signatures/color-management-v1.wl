interface wp_color_manager_v1 1 in surface
  request destroy() destructor
  request get_output(id: new wp_color_management_output_v1, output: wl_output)
  request get_surface(id: new wp_color_management_surface_v1, surface: wl_surface)
  request get_surface_feedback(id: new wp_color_management_surface_feedback_v1, surface: wl_surface)
  request create_icc_creator(obj: new wp_image_description_creator_icc_v1)
  request create_parametric_creator(obj: new wp_image_description_creator_params_v1)
  request create_windows_scrgb(image_description: new wp_image_description_v1)
  event supported_intent(render_intent: uint)
  event supported_feature(feature: uint)
  event supported_tf_named(tf: uint)
  event supported_primaries_named(primaries: uint)
  event done()
  enum error unsupported_feature=0 surface_exists=1
  enum render_intent perceptual=0
  enum feature icc_v2_v4=0

interface wp_color_management_output_v1 1 in surface
  request destroy() destructor
  request get_image_description(image_description: new wp_image_description_v1)
  event image_description_changed()

interface wp_color_management_surface_v1 1 in surface
  request destroy() destructor
  request set_image_description(image_description: wp_image_description_v1, render_intent: uint)
  request unset_image_description()
  enum error render_intent=0 image_description=1 inert=2

interface wp_color_management_surface_feedback_v1 1 in surface
  request destroy() destructor
  request get_preferred(image_description: new wp_image_description_v1)
  request get_preferred_parametric(image_description: new wp_image_description_v1)
  event preferred_changed(identity: uint)
  enum error inert=0 unsupported_feature=1

interface wp_image_description_creator_icc_v1 1 in surface
  request create(image_description: new wp_image_description_v1) destructor
  request set_icc_file(icc_profile: fd, offset: uint, length: uint)
  enum error incomplete_set=0 already_set=1 bad_fd=2 bad_size=3 out_of_file=4

interface wp_image_description_creator_params_v1 1 in surface
  request create(image_description: new wp_image_description_v1) destructor
  request set_tf_named(tf: uint)
  request set_tf_power(eexp: uint)
  request set_primaries_named(primaries: uint)
  request set_primaries(r_x: int, r_y: int, g_x: int, g_y: int, b_x: int, b_y: int, w_x: int, w_y: int)
  request set_luminances(min_lum: uint, max_lum: uint, reference_lum: uint)
  request set_mastering_display_primaries(r_x: int, r_y: int, g_x: int, g_y: int, b_x: int, b_y: int, w_x: int, w_y: int)
  request set_mastering_luminance(min_lum: uint, max_lum: uint)
  request set_max_cll(max_cll: uint)
  request set_max_fall(max_fall: uint)

interface wp_image_description_v1 1 in surface
  request destroy() destructor
  request get_information(information: new wp_image_description_info_v1)
  event failed(cause: uint, msg: string)
  event ready(identity: uint)
  enum error not_ready=0 no_information=1
  enum cause low_version=0 unsupported=1 operating_system=2 no_output=3

interface wp_image_description_info_v1 1 in surface
  event done() destructor
  event icc_file(icc: fd, icc_size: uint)
  event primaries(r_x: int, r_y: int, g_x: int, g_y: int, b_x: int, b_y: int, w_x: int, w_y: int)
  event primaries_named(primaries: uint)
  event tf_power(eexp: uint)
  event tf_named(tf: uint)
  event luminances(min_lum: uint, max_lum: uint, reference_lum: uint)
  event target_primaries(r_x: int, r_y: int, g_x: int, g_y: int, b_x: int, b_y: int, w_x: int, w_y: int)
  event target_luminance(min_lum: uint, max_lum: uint)
  event target_max_cll(max_cll: uint)
  event target_max_fall(max_fall: uint)
