interface org_kde_kwin_server_decoration_manager 1 in surface
  request create(id: new org_kde_kwin_server_decoration, surface: wl_surface)
  event default_mode(mode: uint)
  enum mode None=0 Client=1 Server=2

interface org_kde_kwin_server_decoration 1 in surface
  request release() destructor
  request request_mode(mode: uint)
  event mode(mode: uint)
  enum mode None=0 Client=1 Server=2
