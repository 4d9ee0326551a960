// The libraries that need an XCB connection: xkbcommon-x11 and xcb-cursor. xkb-cursor.ts documents it.
#include <napi.h>
#include <xcb/xcb.h>
#include <xcb/xcb_cursor.h>
#include <xkbcommon/xkbcommon-x11.h>

#include <algorithm>
#include <cstdlib>
#include <future>
#include <memory>
#include <string>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

template <auto release>
struct Releaser {
  template <typename T>
  void operator()(T* object) const {
    release(object);
  }
};

template <typename T, auto release>
using Owned = std::unique_ptr<T, Releaser<release>>;

using Connection = Owned<xcb_connection_t, xcb_disconnect>;

Napi::Value spell(Napi::Env env, xkb_keymap* keymap) {
  const Owned<char, free> text(xkb_keymap_get_as_string(keymap, XKB_KEYMAP_FORMAT_TEXT_V1));
  return text ? Napi::String::New(env, text.get()) : env.Null();
}

class XkbCursor : public Napi::ObjectWrap<XkbCursor> {
 public:
  explicit XkbCursor(Info info) : ObjectWrap(info) {
    connection_ = std::async(std::launch::async, [this, display = cStringOf(info[0])] {
      Connection connection(xcb_connect(display.c_str(), &screenNumber_));
      if (!xcb_connection_has_error(connection.get()))
        xkb_x11_setup_xkb_extension(connection.get(), XKB_X11_MIN_MAJOR_XKB_VERSION,
                                    XKB_X11_MIN_MINOR_XKB_VERSION, XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS,
                                    nullptr, nullptr, nullptr, nullptr);
      return connection;
    });
  }

  Napi::Value isConnected(Info info) {
    return Napi::Boolean::New(info.Env(), !xcb_connection_has_error(x()));
  }

  Napi::Value keymap(Info info) {
    const Owned<xkb_keymap, xkb_keymap_unref> keymap(
        xkb_x11_keymap_new_from_device(xkb_.get(), x(), intArgument(info, 0), XKB_KEYMAP_COMPILE_NO_FLAGS));
    discardEvents();
    return keymap ? spell(info.Env(), keymap.get()) : info.Env().Null();
  }

  Napi::Value evdevKeymap(Info info) {
    const Owned<xkb_context, xkb_context_unref> installed(xkb_context_new(XKB_CONTEXT_NO_ENVIRONMENT_NAMES));
    const xkb_rule_names names{"evdev", "pc105", "us", "", ""};
    const Owned<xkb_keymap, xkb_keymap_unref> keymap(
        installed ? xkb_keymap_new_from_names(installed.get(), &names, XKB_KEYMAP_COMPILE_NO_FLAGS)
                  : nullptr);
    return keymap ? spell(info.Env(), keymap.get()) : info.Env().Null();
  }

  Napi::Value askKeysyms(Info info) {
    const auto cookie = xcb_get_keyboard_mapping(x(), intArgument(info, 0), intArgument(info, 1));
    return Napi::Number::New(info.Env(), static_cast<int>(cookie.sequence));
  }

  Napi::Value keysyms(Info info) {
    const xcb_get_keyboard_mapping_cookie_t cookie{static_cast<unsigned>(intArgument(info, 0))};
    const Owned<xcb_get_keyboard_mapping_reply_t, free> reply(
        xcb_get_keyboard_mapping_reply(x(), cookie, nullptr));
    discardEvents();
    auto list = Napi::Uint32Array::New(info.Env(), reply ? reply->length : 0);
    if (reply) std::copy_n(xcb_get_keyboard_mapping_keysyms(reply.get()), reply->length, list.Data());
    return list;
  }

  Napi::Value loadCursor(Info info) {
    const std::string name = cStringOf(info[0]);
    const xcb_cursor_t cursor = openTheme() ? xcb_cursor_load_cursor(theme_.get(), name.c_str()) : 0;
    // Another connection may use the cursor only once the server has made it.
    free(xcb_get_input_focus_reply(x(), xcb_get_input_focus(x()), nullptr));
    discardEvents();
    return Napi::Number::New(info.Env(), cursor);
  }

  void closeTheme(Info) { theme_.reset(); }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "XkbCursor",
        {InstanceMethod<&XkbCursor::keymap>("keymap"), InstanceMethod<&XkbCursor::keysyms>("keysyms"),
         InstanceMethod<&XkbCursor::evdevKeymap>("evdevKeymap"),
         InstanceMethod<&XkbCursor::askKeysyms>("askKeysyms"),
         InstanceMethod<&XkbCursor::loadCursor>("loadCursor"),
         InstanceMethod<&XkbCursor::closeTheme>("closeTheme"),
         InstanceMethod<&XkbCursor::isConnected>("isConnected")});
  }

 private:
  xcb_connection_t* x() const { return connection_.get().get(); }

  bool openTheme() {
    if (xcb_connection_has_error(x())) return false;
    if (theme_) return true;
    auto screens = xcb_setup_roots_iterator(xcb_get_setup(x()));
    for (int skipped = 0; skipped < screenNumber_; skipped++) xcb_screen_next(&screens);
    xcb_cursor_context_t* theme;
    if (xcb_cursor_context_new(x(), screens.data, &theme) < 0) return false;
    theme_.reset(theme);
    return true;
  }

  // Every connection gets MappingNotify, asked for or not.
  void discardEvents() {
    while (auto* event = xcb_poll_for_queued_event(x())) free(event);
  }

  int screenNumber_ = 0;
  std::shared_future<Connection> connection_;
  Owned<xkb_context, xkb_context_unref> xkb_{xkb_context_new(XKB_CONTEXT_NO_DEFAULT_INCLUDES)};
  Owned<xcb_cursor_context_t, xcb_cursor_context_free> theme_;
};

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("XkbCursor", XkbCursor::define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(xkb_cursor, init)
