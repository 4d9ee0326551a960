interface zwp_primary_selection_device_manager_v1 1 in selection
  request create_source(id: new zwp_primary_selection_source_v1)
  request get_device(id: new zwp_primary_selection_device_v1, seat: wl_seat)
  request destroy() destructor

interface zwp_primary_selection_device_v1 1 in selection
  request set_selection(source: zwp_primary_selection_source_v1?, serial: uint) replayed
  request destroy() destructor
  event data_offer(offer: new zwp_primary_selection_offer_v1)
  event selection(id: zwp_primary_selection_offer_v1?)

interface zwp_primary_selection_offer_v1 1 in selection
  request receive(mime_type: string, fd: fd)
  request destroy() destructor
  event offer(mime_type: string)

interface zwp_primary_selection_source_v1 1 in selection
  request offer(mime_type: string) replayed
  request destroy() destructor
  event send(mime_type: string, fd: fd)
  event cancelled()
