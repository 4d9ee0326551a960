// Xlib's resource manager, whose matching rules are the ones that users know. xrm.ts documents it.
#include <algorithm>
#include <memory>
#include <string>
#include <type_traits>

#include "system.h"

// Xlib's macros would break the headers above.
#include <X11/Xlib.h>
#include <X11/Xresource.h>

namespace {

using Info = const Napi::CallbackInfo&;

constexpr int kMostComponents = 100;

// Resource text has no declared encoding, so it crosses as bytes.
Napi::Value bytesOrNull(Napi::Env env, const char* text) {
  if (!text) return env.Null();
  return Napi::Buffer<char>::Copy(env, text, std::char_traits<char>::length(text));
}

class Server : public Napi::ObjectWrap<Server> {
 public:
  explicit Server(Info info) : ObjectWrap(info) {
    display_.reset(XOpenDisplay(cStringOf(info[0]).c_str()));
    if (!display_) throw Napi::Error::New(info.Env(), "cannot open the display");
    // By default Xlib prints to standard error and ends the process when the server goes.
    XSetIOErrorHandler([](Display*) { return 0; });
    XSetIOErrorExitHandler(
        display_.get(), [](Display*, void*) {}, nullptr);
  }

  Napi::Value resourceManager(Info info) {
    return bytesOrNull(info.Env(), display_ ? XResourceManagerString(display_.get()) : nullptr);
  }

  Napi::Value hasExtension(Info info) {
    const std::string name = cStringOf(info[0]);
    int unused;
    return Napi::Boolean::New(
        info.Env(), display_ && XQueryExtension(display_.get(), name.c_str(), &unused, &unused, &unused));
  }

  void close(Info) { display_.reset(); }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Server",
        {InstanceMethod<&Server::resourceManager>("resourceManager"),
         InstanceMethod<&Server::hasExtension>("hasExtension"), InstanceMethod<&Server::close>("close")});
  }

 private:
  std::unique_ptr<Display, decltype(&XCloseDisplay)> display_{nullptr, XCloseDisplay};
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
