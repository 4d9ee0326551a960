# Version 5 would hand us clicks on the title bar, which GTK handles by the user's settings, as it does on X.
interface gtk_shell1 4 in surface
  request get_gtk_surface(gtk_surface: new gtk_surface1, surface: wl_surface)
  request set_startup_id(startup_id: string?)
  request system_bell(surface: gtk_surface1?)
  request notify_launch(startup_id: string) since 3
  event capabilities(capabilities: uint)

interface gtk_surface1 4 in surface
  request set_dbus_properties(application_id: string?, app_menu_path: string?, menubar_path: string?, window_object_path: string?, application_object_path: string?, unique_bus_name: string?)
  request set_modal()
  request unset_modal()
  request present(time: uint)
  request request_focus(startup_id: string?) since 3
  request release() since 4 destructor
  event configure(states: array)
  event configure_edges(constraints: array) since 2
  enum state tiled=1 tiled_top=2 tiled_right=3 tiled_bottom=4 tiled_left=5
  enum edge_constraint resizable_top=1 resizable_right=2 resizable_bottom=3 resizable_left=4
