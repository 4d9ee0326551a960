interface xdg_activation_v1 1 in surface
  request destroy() destructor
  request get_activation_token(id: new xdg_activation_token_v1)
  request activate(token: string, surface: wl_surface)

interface xdg_activation_token_v1 1 in surface
  request set_serial(serial: uint, seat: wl_seat)
  request set_app_id(app_id: string)
  request set_surface(surface: wl_surface)
  request commit()
  request destroy() destructor
  event done(token: string)
  enum error already_used=0
