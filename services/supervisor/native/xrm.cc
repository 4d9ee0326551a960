// Xlib's resource manager, whose matching rules are the ones that users know. resource-database.ts documents
// it.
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
  exports.Set("lookUp", Napi::Function::New<lookUp>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(xrm, init)
