"""menu-program.py gtk3|gtk4|qt6: a green window in which a click opens a menu. Choosing from it sets the title."""
import sys

ITEMS = ["First item", "Second item", "Third item"]
GREEN = "#00a040"


def run_gtk(version):
    import gi

    gi.require_versions({"Gdk": f"{version}.0", "Gtk": f"{version}.0"})
    from gi.repository import Gio, GLib, Gtk

    window = Gtk.Window(default_width=420, default_height=320)
    window.set_titlebar(Gtk.HeaderBar())
    window.set_title("menu program")
    choose = Gio.SimpleAction(name="choose")
    choose.connect("activate", lambda *_: window.set_title("chosen"))
    actions = Gio.SimpleActionGroup()
    actions.add_action(choose)
    window.insert_action_group("menu", actions)
    menu = Gio.Menu()
    for label in ITEMS:
        menu.append(label, "menu.choose")
    button = Gtk.MenuButton(menu_model=menu, halign=Gtk.Align.CENTER, valign=Gtk.Align.CENTER)
    button.set_size_request(120, 120)
    style = Gtk.CssProvider()
    style.load_from_data(f"window {{ background: {GREEN}; }}".encode())
    window.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER)
    if version == 3:
        button.set_use_popover(False)
        window.add(button)
        window.show_all()
    else:
        window.set_child(button)
        window.present()
    GLib.MainLoop().run()


def run_qt():
    from PyQt6.QtWidgets import QApplication, QMenu, QWidget

    class Window(QWidget):
        def mouseReleaseEvent(self, event):
            menu.popup(event.globalPosition().toPoint())

    application = QApplication(["menu-program", "-platform", "wayland"])
    window = Window(windowTitle="menu program")
    menu = QMenu(window)
    for label in ITEMS:
        menu.addAction(label, lambda: window.setWindowTitle("chosen"))
    window.setStyleSheet(f"Window {{ background: {GREEN}; }}")
    window.resize(420, 320)
    window.show()
    application.exec()


run_qt() if sys.argv[1] == "qt6" else run_gtk(int(sys.argv[1][-1]))
