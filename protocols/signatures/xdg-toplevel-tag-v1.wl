interface xdg_toplevel_tag_manager_v1 1 in surface
  request destroy() destructor
  request set_toplevel_tag(toplevel: xdg_toplevel, tag: string)
  request set_toplevel_description(toplevel: xdg_toplevel, description: string)
