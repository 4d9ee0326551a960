"""toolkit.py gtk3|gtk4|qt5|qt6|sdl3: a text field that prints what it gets. A right click opens a menu."""
import ctypes
import importlib
import os
import sys

TITLE = "current program"


def say(*words):
    print(*words, flush=True)


def run_gtk(version):
    import gi

    gi.require_versions({"Gdk": f"{version}.0", "Gtk": f"{version}.0"})
    from gi.repository import GLib, Gtk

    loop = GLib.MainLoop()
    window = Gtk.Window(title=TITLE, default_width=420, default_height=300)
    view = Gtk.TextView()
    view.get_buffer().connect("changed", lambda buffer: say("text", buffer.props.text))
    if version == 3:
        view.connect("button-press-event", lambda *_: say("click"))
        window.connect("destroy", lambda _: loop.quit())
        window.add(view)
        window.show_all()
    else:
        gesture = Gtk.GestureClick(propagation_phase=Gtk.PropagationPhase.CAPTURE)
        gesture.connect("pressed", lambda *_: say("click"))
        view.add_controller(gesture)
        window.connect("close-request", lambda _: loop.quit())
        window.set_child(view)
        window.present()
    loop.run()


def run_qt(version):
    widgets = importlib.import_module(f"PyQt{version}.QtWidgets")

    class Field(widgets.QPlainTextEdit):
        def mousePressEvent(self, event):
            say("click")
            super().mousePressEvent(event)

    application = widgets.QApplication(["toolkit", "-platform", "wayland"])
    field = Field(windowTitle=TITLE)
    field.textChanged.connect(lambda: say("text", field.toPlainText()))
    field.resize(420, 300)
    field.show()
    status = application.exec()
    # Qt 5's teardown now and then deadlocks between its main thread and its Wayland event thread.
    if str(version) == "5":
        os._exit(status)


def run_sdl():
    sdl = ctypes.CDLL("libSDL3.so.0")
    pointer, flags = ctypes.c_void_p, ctypes.c_uint64
    for name in ("CreateWindow", "CreatePopupWindow", "GetWindowSurface"):
        getattr(sdl, f"SDL_{name}").restype = pointer
    sdl.SDL_GetClipboardText.restype = ctypes.c_char_p
    video, high_density, popup_menu = 0x20, 0x2000, 0x80000
    quit_event, exposed, key_down, text_input, button_down = 0x100, 0x204, 0x300, 0x303, 0x401

    def paint(window, colour):
        sdl.SDL_FillSurfaceRect(pointer(sdl.SDL_GetWindowSurface(window)), None, colour)
        sdl.SDL_UpdateWindowSurface(window)

    # SDL otherwise drops a click that it reads within 10 ms of getting the focus, on X too.
    sdl.SDL_SetHint(b"SDL_MOUSE_FOCUS_CLICKTHROUGH", b"1")
    assert sdl.SDL_Init(video)
    window = pointer(sdl.SDL_CreateWindow(TITLE.encode(), 420, 300, flags(high_density)))
    sdl.SDL_StartTextInput(window)
    paint(window, 0xFFFFFFFF)
    event, text, menu = ctypes.create_string_buffer(128), "", None
    field = lambda kind, offset: kind.from_buffer(event, offset).value
    while sdl.SDL_WaitEvent(event) and field(ctypes.c_uint32, 0) != quit_event:
        kind = field(ctypes.c_uint32, 0)
        if kind == exposed:
            paint(window, 0xFFFFFFFF)
            if menu:
                paint(menu, 0xFF808080)
        elif kind == button_down and field(ctypes.c_uint8, 24) == 3:
            x, y = (int(field(ctypes.c_float, offset)) for offset in (28, 32))
            menu = pointer(sdl.SDL_CreatePopupWindow(window, x, y, 120, 100, flags(popup_menu)))
            paint(menu, 0xFF808080)
        elif kind == button_down:
            say("click")
        elif kind == text_input:
            say("text", text := text + field(ctypes.c_char_p, 24).decode())
        elif kind == key_down and field(ctypes.c_uint32, 28) == ord("v"):
            # SDL waits only 14 ms for the data, which a busy machine may need for one process to wake.
            while not (pasted := sdl.SDL_GetClipboardText()):
                sdl.SDL_PumpEvents()
            say("text", text := text + pasted.decode())
        elif kind == key_down and field(ctypes.c_uint32, 28) == 27 and menu:
            sdl.SDL_DestroyWindow(menu)
            menu = None


name, version = sys.argv[1][:-1], int(sys.argv[1][-1])
run_sdl() if name == "sdl" else {"gtk": run_gtk, "qt": run_qt}[name](version)
