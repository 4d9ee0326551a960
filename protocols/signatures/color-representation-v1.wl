interface wp_color_representation_manager_v1 1 in surface
  request destroy() destructor
  request get_surface(id: new wp_color_representation_surface_v1, surface: wl_surface)
  event supported_alpha_mode(alpha_mode: uint)
  event supported_coefficients_and_ranges(coefficients: uint, range: uint)
  event done()
  enum error surface_exists=1

interface wp_color_representation_surface_v1 1 in surface
  request destroy() destructor
  request set_alpha_mode(alpha_mode: uint)
  request set_coefficients_and_range(coefficients: uint, range: uint)
  request set_chroma_location(chroma_location: uint)
  enum error alpha_mode=1 coefficients=2 pixel_format=3 inert=4 chroma_location=5
  enum alpha_mode premultiplied_electrical=0 premultiplied_optical=1 straight=2
  enum coefficients identity=1 bt709=2 fcc=3 bt601=4 smpte240=5 bt2020=6 bt2020_cl=7 ictcp=8
  enum range full=1 limited=2
  enum chroma_location type_0=1 type_1=2 type_2=3 type_3=4 type_4=5 type_5=6
