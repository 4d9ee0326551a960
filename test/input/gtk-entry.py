"""gtk-entry.py 3|4: a window titled "entry" that prints its text when Enter is pressed."""

import sys

import gi

version = sys.argv[1]
gi.require_version("Gtk", f"{version}.0")
from gi.repository import GLib, Gtk

entry = Gtk.Entry()
entry.connect("activate", lambda _: print(entry.get_text(), flush=True))
window = Gtk.Window(title="entry")
if version == "3":
    window.add(entry)
    window.show_all()
else:
    window.set_child(entry)
    window.present()
GLib.MainLoop().run()
