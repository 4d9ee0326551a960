"""typist.py gtk|qt FILE: a green window with a text field, which appends its text to FILE when Enter is pressed.

It prints whether it is the active window whenever that changes.
"""

import sys

toolkit, path = sys.argv[1:]


def save(text):
    with open(path, "a") as file:
        print(text, file=file)


if toolkit == "gtk":
    import gi

    gi.require_version("Gtk", "3.0")
    from gi.repository import Gtk

    entry = Gtk.Entry(valign=Gtk.Align.START)
    entry.connect("activate", lambda _: save(entry.get_text()))
    style = Gtk.CssProvider()
    style.load_from_data(b"window { background: #00a040; }")
    window = Gtk.Window(title="gtk", default_width=300, default_height=200)
    window.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER)
    window.connect("notify::is-active", lambda *_: print(window.is_active(), flush=True))
    window.add(entry)
    window.show_all()
    Gtk.main()
else:
    from PyQt6.QtWidgets import QApplication, QLineEdit, QWidget

    application = QApplication(["typist", "-platform", "wayland"])
    window = QWidget(windowTitle="qt", objectName="window", styleSheet="#window { background: #00a040; }")
    entry = QLineEdit(window)
    entry.returnPressed.connect(lambda: save(entry.text()))
    application.focusChanged.connect(lambda _, widget: print(widget is not None, flush=True))
    window.resize(300, 200)
    window.show()
    application.exec()
