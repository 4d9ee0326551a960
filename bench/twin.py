"""A GTK 4 text window, for Wayland or X. It carries out each command on standard input, and prints "done" once that is drawn."""
import sys

import gi

gi.require_version("Gtk", "4.0")
from gi.repository import GLib, Gtk


def after_paint(widget, then):
    clock = widget.get_frame_clock()
    handler = clock.connect("after-paint", lambda _: (clock.disconnect(handler), GLib.idle_add(then)))
    widget.queue_draw()


def after_shown(widget, then):
    """The second paint waits until the first is on the screen."""
    after_paint(widget, lambda: after_paint(widget, then))


def done():
    print("done", flush=True)


def others(count):
    for _ in range(count):
        Gtk.Window(title="other", default_width=200, default_height=100).present()
    done()


def dialog(_):
    opened = Gtk.Window(child=Gtk.Label(label="Hello"), default_width=400, default_height=300)
    opened.present()
    after_shown(opened, lambda: (opened.destroy(), done()) and None)


def menu(_):
    popover.popup()
    after_shown(popover, lambda: (popover.popdown(), done()) and None)


def resize(step):
    window.set_default_size(800, 600 + step % 50)
    after_shown(window, done)


def title(step):
    window.set_title(f"title {step}")
    done()


def show(_):
    window.present()
    view.grab_focus()
    after_paint(window, done)


def obey(*_):
    words = sys.stdin.readline().split()
    if words:
        globals()[words[0]](int(words[1]))
    return bool(words)


def take_key(_, keyval, *__):
    """Typing costs the text view nothing. A "z" ends it."""
    if chr(keyval) == "z":
        done()
    return True


Gtk.Settings.get_default().set_property("gtk-enable-animations", False)
view = Gtk.TextView(cursor_visible=False)
view.get_buffer().set_text("".join(f"{line} The quick brown fox jumps over the lazy dog.\n" for line in range(5000)))
keys = Gtk.EventControllerKey(propagation_phase=Gtk.PropagationPhase.CAPTURE)
keys.connect("key-pressed", take_key)
scroller = Gtk.ScrolledWindow(child=view, overlay_scrolling=False)
window = Gtk.Window(title="twin", child=scroller, default_width=800, default_height=600)
window.add_controller(keys)
popover = Gtk.Popover(child=Gtk.Label(label="First\nSecond\nThird"), autohide=False)
popover.set_parent(view)
scroller.get_vadjustment().connect("value-changed", lambda _: after_paint(window, done))
GLib.io_add_watch(sys.stdin, GLib.IO_IN | GLib.IO_HUP, obey)
GLib.MainLoop().run()
