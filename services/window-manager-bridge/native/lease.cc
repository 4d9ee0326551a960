// RandR's leases, whose descriptors the x11 package can't receive. lease.ts documents the methods.
#include <fcntl.h>
#include <xcb/randr.h>

#include <memory>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

Napi::Uint32Array idsOf(Napi::Value value) {
  const bool isTyped =
      value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == napi_uint32_array;
  expect(value, isTyped && value.As<Napi::TypedArray>().ElementLength() <= UINT16_MAX, "a short Uint32Array");
  return value.As<Napi::Uint32Array>();
}

class Connection : public Napi::ObjectWrap<Connection> {
 public:
  explicit Connection(Info info)
      : ObjectWrap(info),
        x_(xcb_connect(cStringOf(info[0]).c_str(), nullptr), xcb_disconnect),
        root_(intArgument(info, 1)) {
    free(xcb_randr_query_version_reply(x(), xcb_randr_query_version(x(), 1, 6), nullptr));
  }

  Napi::Value generateId(Info info) { return Napi::Number::New(info.Env(), xcb_generate_id(x())); }

  Napi::Value createLease(Info info) {
    const auto crtcs = idsOf(info[1]), outputs = idsOf(info[2]);
    const auto cookie = xcb_randr_create_lease(x(), root_, intArgument(info, 0), crtcs.ElementLength(),
                                               outputs.ElementLength(), crtcs.Data(), outputs.Data());
    const std::unique_ptr<xcb_randr_create_lease_reply_t, decltype(&free)> reply(
        xcb_randr_create_lease_reply(x(), cookie, nullptr), free);
    const int fd = reply ? *xcb_randr_create_lease_reply_fds(x(), reply.get()) : -1;
    if (fd >= 0) fcntl(fd, F_SETFD, FD_CLOEXEC);
    return Napi::Number::New(info.Env(), fd);
  }

  void terminateLease(Info info) {
    free(xcb_request_check(x(), xcb_randr_free_lease_checked(x(), intArgument(info, 0), 1)));
  }

 private:
  xcb_connection_t* x() const { return x_.get(); }

  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> x_;
  xcb_window_t root_;
};

#define METHOD(name) Connection::InstanceMethod<&Connection::name>(#name)

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("Connection",
              Connection::DefineClass(env, "Connection",
                                      {METHOD(generateId), METHOD(createLease), METHOD(terminateLease)}));
  return exports;
}

}  // namespace

NODE_API_MODULE(lease, init)
