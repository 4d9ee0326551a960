// Reading pixels through MIT-SHM, and reading clients' keymaps. desktop.ts documents it.
#include <fcntl.h>
#include <xcb/shm.h>
#include <xkbcommon/xkbcommon.h>

#include <memory>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

class ShmReader : public Napi::ObjectWrap<ShmReader> {
 public:
  explicit ShmReader(Info info)
      : ObjectWrap(info), x_(xcb_connect(cStringOf(info[0]).c_str(), nullptr), xcb_disconnect) {}

  Napi::Value attach(Info info) {
    xcb_connection_t* x = x_.get();
    const auto* shm = x ? xcb_get_extension_data(x, &xcb_shm_id) : nullptr;
    // libxcb closes the descriptor that it sends.
    const int copy = shm && shm->present ? fcntl(intArgument(info, 0), F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) xcb_shm_attach_fd(x, segment_ ? segment_ : segment_ = xcb_generate_id(x), copy, 0);
    return Napi::Boolean::New(info.Env(), copy >= 0);
  }

  void detach(Info) {
    if (!x_ || !segment_) return;
    xcb_shm_detach(x_.get(), segment_);
    xcb_flush(x_.get());
  }

  Napi::Value read(Info info) {
    int values[5];
    for (size_t index = 0; index < std::size(values); index++) values[index] = intArgument(info, index);
    const auto [drawable, left, top, width, height] = values;
    xcb_connection_t* x = x_.get();
    if (!x || !segment_) return Napi::Boolean::New(info.Env(), false);
    const auto cookie =
        xcb_shm_get_image(x, drawable, left, top, width, height, ~0u, XCB_IMAGE_FORMAT_Z_PIXMAP, segment_, 0);
    const std::unique_ptr<void, decltype(&free)> reply(xcb_shm_get_image_reply(x, cookie, nullptr), free);
    while (auto* event = xcb_poll_for_queued_event(x)) free(event);
    return Napi::Boolean::New(info.Env(), reply != nullptr);
  }

  void close(Info) { x_.reset(); }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "ShmReader",
        {InstanceMethod<&ShmReader::attach>("attach"), InstanceMethod<&ShmReader::detach>("detach"),
         InstanceMethod<&ShmReader::read>("read"), InstanceMethod<&ShmReader::close>("close")});
  }

 private:
  Owned<xcb_connection_t> x_;
  xcb_shm_seg_t segment_ = 0;
};

class Keymap : public Napi::ObjectWrap<Keymap> {
 public:
  explicit Keymap(Info info) : ObjectWrap(info) {
    const std::string text = cStringOf(info[0]);
    const Owned<xkb_context> context(xkb_context_new(XKB_CONTEXT_NO_ENVIRONMENT_NAMES), xkb_context_unref);
    if (context) xkb_context_set_log_level(context.get(), XKB_LOG_LEVEL_CRITICAL);
    const Owned<xkb_keymap> keymap(
        context ? xkb_keymap_new_from_string(context.get(), text.c_str(), XKB_KEYMAP_FORMAT_TEXT_V1,
                                             XKB_KEYMAP_COMPILE_NO_FLAGS)
                : nullptr,
        xkb_keymap_unref);
    if (keymap) state_.reset(xkb_state_new(keymap.get()));
    if (!state_) throw Napi::Error::New(info.Env(), "it does not compile");
  }

  Napi::Value keysym(Info info) {
    xkb_state_update_mask(state_.get(), intArgument(info, 1), 0, 0, 0, 0, intArgument(info, 2));
    return Napi::Number::New(info.Env(), xkb_state_key_get_one_sym(state_.get(), intArgument(info, 0)));
  }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Keymap", {InstanceMethod<&Keymap::keysym>("keysym")});
  }

 private:
  Owned<xkb_state> state_{nullptr, xkb_state_unref};
};

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("ShmReader", ShmReader::define(env));
  exports.Set("Keymap", Keymap::define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(desktop, init)
