interface zwp_text_input_v3 1 in input
  request destroy() destructor
  request enable()
  request disable()
  request set_surrounding_text(text: string, cursor: int, anchor: int)
  request set_text_change_cause(cause: uint)
  request set_content_type(hint: uint, purpose: uint)
  request set_cursor_rectangle(x: int, y: int, width: int, height: int)
  request commit() counted
  event enter(surface: wl_surface)
  event leave(surface: wl_surface)
  event preedit_string(text: string?, cursor_begin: int, cursor_end: int)
  event commit_string(text: string?)
  event delete_surrounding_text(before_length: uint, after_length: uint)
  event done(serial: uint)
  enum change_cause input_method=0 other=1
  enum content_hint none=0x0 completion=0x1 spellcheck=0x2 auto_capitalization=0x4 lowercase=0x8
    uppercase=0x10 titlecase=0x20 hidden_text=0x40 sensitive_data=0x80 latin=0x100 multiline=0x200
  enum content_purpose normal=0 alpha=1 digits=2 number=3 phone=4 url=5 email=6 name=7 password=8 pin=9
    date=10 time=11 datetime=12 terminal=13

interface zwp_text_input_manager_v3 1 in input
  request destroy() destructor
  request get_text_input(id: new zwp_text_input_v3, seat: wl_seat)
