interface zwlr_data_control_manager_v1 2 in selection
  request create_data_source(id: new zwlr_data_control_source_v1)
  request get_data_device(id: new zwlr_data_control_device_v1, seat: wl_seat)
  request destroy() destructor

interface zwlr_data_control_device_v1 2 in selection
  request set_selection(source: zwlr_data_control_source_v1?) replayed
  request destroy() destructor
  request set_primary_selection(source: zwlr_data_control_source_v1?) since 2 replayed
  event data_offer(id: new zwlr_data_control_offer_v1)
  event selection(id: zwlr_data_control_offer_v1?)
  event finished()
  event primary_selection(id: zwlr_data_control_offer_v1?) since 2
  enum error used_source=1

interface zwlr_data_control_source_v1 1 in selection
  request offer(mime_type: string) replayed
  request destroy() destructor
  event send(mime_type: string, fd: fd)
  event cancelled()
  enum error invalid_offer=1

interface zwlr_data_control_offer_v1 1 in selection
  request receive(mime_type: string, fd: fd)
  request destroy() destructor
  event offer(mime_type: string)
