interface xdg_wm_dialog_v1 1 in surface
  request destroy() destructor
  request get_xdg_dialog(id: new xdg_dialog_v1, toplevel: xdg_toplevel)
  enum error already_used=0

interface xdg_dialog_v1 1 in surface
  request destroy() destructor
  request set_modal()
  request unset_modal()
