interface zxdg_exporter_v1 1 in surface
  request destroy() destructor
  request export(id: new zxdg_exported_v1, surface: wl_surface)

interface zxdg_importer_v1 1 in surface
  request destroy() destructor
  request import(id: new zxdg_imported_v1, handle: string)

interface zxdg_exported_v1 1 in surface
  request destroy() destructor
  event handle(handle: string)

interface zxdg_imported_v1 1 in surface
  request destroy() destructor
  request set_parent_of(surface: wl_surface)
  event destroyed()
