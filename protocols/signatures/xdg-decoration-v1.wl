interface zxdg_decoration_manager_v1 1 in surface
  request destroy() destructor
  request get_toplevel_decoration(id: new zxdg_toplevel_decoration_v1, toplevel: xdg_toplevel)

interface zxdg_toplevel_decoration_v1 1 in surface
  request destroy() destructor
  request set_mode(mode: uint)
  request unset_mode()
  event configure(mode: uint)
  enum error unconfigured_buffer=0 already_constructed=1 orphaned=2 invalid_mode=3
  enum mode client_side=1 server_side=2
