interface zwp_text_input_v1 1 in input
  request activate(seat: wl_seat, surface: wl_surface)
  request deactivate(seat: wl_seat)
  request show_input_panel()
  request hide_input_panel()
  request reset()
  request set_surrounding_text(text: string, cursor: uint, anchor: uint)
  request set_content_type(hint: uint, purpose: uint)
  request set_cursor_rectangle(x: int, y: int, width: int, height: int)
  request set_preferred_language(language: string)
  request commit_state(serial: uint)
  request invoke_action(button: uint, index: uint)
  event enter(surface: wl_surface)
  event leave()
  event modifiers_map(map: array)
  event input_panel_state(state: uint)
  event preedit_string(serial: uint, text: string, commit: string)
  event preedit_styling(index: uint, length: uint, style: uint)
  event preedit_cursor(index: int)
  event commit_string(serial: uint, text: string)
  event cursor_position(index: int, anchor: int)
  event delete_surrounding_text(index: int, length: uint)
  event keysym(serial: uint, time: uint, sym: uint, state: uint, modifiers: uint)
  event language(serial: uint, language: string)
  event text_direction(serial: uint, direction: uint)
  enum content_hint none=0x0 default=0x7 password=0xc0 auto_completion=0x1 auto_correction=0x2
    auto_capitalization=0x4 lowercase=0x8 uppercase=0x10 titlecase=0x20 hidden_text=0x40 sensitive_data=0x80
    latin=0x100 multiline=0x200
  enum content_purpose normal=0 alpha=1 digits=2 number=3 phone=4 url=5 email=6 name=7 password=8 date=9
    time=10 datetime=11 terminal=12
  enum preedit_style default=0 none=1 active=2 inactive=3 highlight=4 underline=5 selection=6 incorrect=7
  enum text_direction auto=0 ltr=1 rtl=2

interface zwp_text_input_manager_v1 1 in input
  request create_text_input(id: new zwp_text_input_v1)
