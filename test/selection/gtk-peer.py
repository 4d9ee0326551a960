"""gtk-peer.py 3|4 TITLE [text|file VALUE]: a window that can be dragged from and dropped on.

It prints a line for each thing that happens to it.
"""
import sys

import gi

version, title, *payload = sys.argv[1:]
gi.require_versions({"Gdk": f"{version}.0", "Gtk": f"{version}.0"})
from gi.repository import Gdk, Gio, GLib, Gtk

ACTIONS = Gdk.DragAction.COPY | Gdk.DragAction.MOVE


def say(*words):
    print(*words, flush=True)


def set_up_gtk3(window):
    area = Gtk.EventBox()
    window.add(area)
    if payload:
        kind, value = payload
        area.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], ACTIONS)
        (area.drag_source_add_text_targets if kind == "text" else area.drag_source_add_uri_targets)()

        def give(_area, _context, data, *_):
            data.set_text(value, -1) if kind == "text" else data.set_uris([GLib.filename_to_uri(value)])

        area.connect("drag-data-get", give)
        area.connect("drag-begin", lambda *_: say("began"))
        area.connect("drag-data-delete", lambda *_: say("deleted"))
        area.connect("drag-end", lambda *_: say("ended"))
    else:

        def take(_area, _context, _x, _y, data, *_):
            uris = data.get_uris()
            say("file", GLib.filename_from_uri(uris[0])[0]) if uris else say("text", data.get_text())

        area.drag_dest_set(Gtk.DestDefaults.ALL, [], ACTIONS)
        area.drag_dest_add_uri_targets()
        area.drag_dest_add_text_targets()
        area.connect("drag-motion", lambda _area, _context, x, y, _time: say("over", x, y))
        area.connect("drag-data-received", take)
    window.show_all()


def set_up_gtk4(window):
    if payload:
        kind, value = payload
        content = Gdk.ContentProvider.new_for_value(value)
        if kind == "file":
            uri_list = f"{GLib.filename_to_uri(value)}\r\n".encode()
            content = Gdk.ContentProvider.new_for_bytes("text/uri-list", GLib.Bytes.new(uri_list))
        controller = Gtk.DragSource(content=content, actions=ACTIONS)
        controller.connect("drag-begin", lambda *_: say("began"))
        controller.connect("drag-end", lambda _source, _drag, delete: say("deleted\nended" if delete else "ended"))
    else:

        def take(_target, value, *_):
            say("text", value) if isinstance(value, str) else say("file", value.get_path())
            return True

        def hover(_target, x, y):
            say("over", round(x), round(y))
            return Gdk.DragAction.COPY

        controller = Gtk.DropTarget(actions=ACTIONS)
        controller.set_gtypes([Gio.File, str])
        controller.connect("motion", hover)
        controller.connect("drop", take)
    window.add_controller(controller)
    window.present()


window = Gtk.Window(title=title, default_width=200, default_height=200, decorated=False)
(set_up_gtk3 if version == "3" else set_up_gtk4)(window)
GLib.MainLoop().run()
