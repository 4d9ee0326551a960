interface zwp_keyboard_shortcuts_inhibit_manager_v1 1 in input
  request destroy() destructor
  request inhibit_shortcuts(id: new zwp_keyboard_shortcuts_inhibitor_v1, surface: wl_surface, seat: wl_seat)
  enum error already_inhibited=0

interface zwp_keyboard_shortcuts_inhibitor_v1 1 in input
  request destroy() destructor
  event active()
  event inactive()
