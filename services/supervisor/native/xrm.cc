// Xlib's resource manager, whose matching rules are the ones that users know. xrm.ts documents it.
#include <xcb/xcb.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>

#include "system.h"

// Xlib's macros would break the headers above.
#include <X11/Xlib.h>
#include <X11/Xresource.h>

namespace {

using Info = const Napi::CallbackInfo&;

constexpr int kMostComponents = 100;
constexpr uint32_t kMostWords = 1 << 26;

// Resource text has no declared encoding, so it crosses as bytes.
Napi::Value bytesOrNull(Napi::Env env, const char* text) {
  if (!text) return env.Null();
  return Napi::Buffer<char>::Copy(env, text, std::char_traits<char>::length(text));
}

template <typename T>
std::unique_ptr<T, void (*)(void*)> owned(T* reply) {
  return {reply, free};
}

// Through libxcb, since XOpenDisplay takes six round trips where two will do.
class Server : public Napi::ObjectWrap<Server> {
 public:
  explicit Server(Info info) : ObjectWrap(info) {
    // Only if it is asked for the screen does libxcb check that there is one.
    int screen;
    x_.reset(xcb_connect(cStringOf(info[0]).c_str(), &screen));
    if (xcb_connection_has_error(x_.get())) throw Napi::Error::New(info.Env(), "cannot open the display");
    const xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(x_.get())).data->root;
    const auto cookie =
        xcb_get_property(x_.get(), false, root, XCB_ATOM_RESOURCE_MANAGER, XCB_ATOM_STRING, 0, kMostWords);
    const auto reply = owned(xcb_get_property_reply(x_.get(), cookie, nullptr));
    if (reply && reply->type == XCB_ATOM_STRING && reply->format == 8)
      resources_.emplace(static_cast<const char*>(xcb_get_property_value(reply.get())), reply->value_len);
  }

  Napi::Value resourceManager(Info info) {
    return bytesOrNull(info.Env(), resources_ ? resources_->c_str() : nullptr);
  }

  Napi::Value hasExtension(Info info) {
    if (!x_) return Napi::Boolean::New(info.Env(), false);
    const std::string name = cStringOf(info[0]);
    const auto cookie = xcb_query_extension(x_.get(), name.size(), name.data());
    const auto reply = owned(xcb_query_extension_reply(x_.get(), cookie, nullptr));
    return Napi::Boolean::New(info.Env(), reply && reply->present);
  }

  void close(Info) { x_.reset(); }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Server",
        {InstanceMethod<&Server::resourceManager>("resourceManager"),
         InstanceMethod<&Server::hasExtension>("hasExtension"), InstanceMethod<&Server::close>("close")});
  }

 private:
  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> x_{nullptr, xcb_disconnect};
  std::optional<std::string> resources_;
};

Napi::Value lookUp(Info info) {
  XrmInitialize();
  expect(info[0], info[0].IsTypedArray() && info[0].As<Napi::TypedArray>().ElementSize() == 1, "bytes");
  const auto bytes = info[0].As<Napi::Buffer<char>>();
  const std::string text(bytes.Data(), bytes.Length()), name = cStringOf(info[1]),
                                                        className = cStringOf(info[2]);
  // Xlib splits each into an array of fixed size on its stack.
  for (const std::string& path : {name, className})
    if (std::ranges::count_if(path, [](char c) { return c == '.' || c == '*'; }) >= kMostComponents)
      throw Napi::RangeError::New(info.Env(), "a resource's name has too many parts");
  const std::unique_ptr<std::remove_pointer_t<XrmDatabase>, decltype(&XrmDestroyDatabase)> database(
      XrmGetStringDatabase(text.c_str()), XrmDestroyDatabase);
  char* type;
  XrmValue value{};
  XrmGetResource(database.get(), name.c_str(), className.c_str(), &type, &value);
  return bytesOrNull(info.Env(), value.addr);
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("Server", Server::define(env));
  exports.Set("lookUp", Napi::Function::New<lookUp>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(xrm, init)
