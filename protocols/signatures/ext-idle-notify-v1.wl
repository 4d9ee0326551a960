interface ext_idle_notifier_v1 2 in desktop
  request destroy() destructor
  request get_idle_notification(id: new ext_idle_notification_v1, timeout: uint, seat: wl_seat)
  request get_input_idle_notification(id: new ext_idle_notification_v1, timeout: uint, seat: wl_seat) since 2

interface ext_idle_notification_v1 2 in desktop
  request destroy() destructor
  event idled()
  event resumed()
