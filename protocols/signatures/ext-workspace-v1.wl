interface ext_workspace_manager_v1 1 in desktop
  request commit()
  request stop()
  event workspace_group(workspace_group: new ext_workspace_group_handle_v1)
  event workspace(workspace: new ext_workspace_handle_v1)
  event done()
  event finished() destructor

interface ext_workspace_group_handle_v1 1 in desktop
  request create_workspace(workspace: string)
  request destroy() destructor
  event capabilities(capabilities: uint)
  event output_enter(output: wl_output)
  event output_leave(output: wl_output)
  event workspace_enter(workspace: ext_workspace_handle_v1)
  event workspace_leave(workspace: ext_workspace_handle_v1)
  event removed()
  enum group_capabilities create_workspace=1

interface ext_workspace_handle_v1 1 in desktop
  request destroy() destructor
  request activate()
  request deactivate()
  request assign(workspace_group: ext_workspace_group_handle_v1)
  request remove()
  event id(id: string)
  event name(name: string)
  event coordinates(coordinates: array)
  event state(state: uint)
  event capabilities(capabilities: uint)
  event removed()
  enum state active=1 urgent=2 hidden=4
  enum workspace_capabilities activate=1 deactivate=2 remove=4 assign=8
