interface zxdg_exporter_v2 1 in surface
  request destroy() destructor
  request export_toplevel(id: new zxdg_exported_v2, surface: wl_surface)
  enum error invalid_surface=0

interface zxdg_importer_v2 1 in surface
  request destroy() destructor
  request import_toplevel(id: new zxdg_imported_v2, handle: string)

interface zxdg_exported_v2 1 in surface
  request destroy() destructor
  event handle(handle: string)

interface zxdg_imported_v2 1 in surface
  request destroy() destructor
  request set_parent_of(surface: wl_surface)
  event destroyed()
  enum error invalid_surface=0
