interface org_kde_kwin_appmenu_manager 1 in surface
  request create(id: new org_kde_kwin_appmenu, surface: wl_surface)

interface org_kde_kwin_appmenu 1 in surface
  request set_address(service_name: string, object_path: string)
  request release() destructor
