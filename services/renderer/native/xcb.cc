// libxcb's requests as methods, with the same arguments. xcb.ts types them, and parses what comes back.
#include <sys/socket.h>
#include <xcb/dri3.h>
#include <xcb/present.h>
#include <xcb/render.h>
#include <xcb/shape.h>
#include <xcb/shm.h>
#include <xcb/sync.h>
#include <xcb/xcb.h>
#include <xcb/xcbext.h>

#include <algorithm>
#include <map>
#include <memory>
#include <string>

#include "arguments.h"

namespace {

struct Free {
  void operator()(void* block) const { free(block); }
};

template <typename T>
using Allocated = std::unique_ptr<T, Free>;

template <typename Cookie, typename... Parameters>
unsigned send(Cookie (*request)(xcb_connection_t*, Parameters...), xcb_connection_t* x, Info info) {
  return callWith<Parameters...>(info, request, x).sequence;
}

class Connection : public Napi::ObjectWrap<Connection> {
 public:
  explicit Connection(Info info)
      : ObjectWrap(info),
        x_(xcb_connect(info[0].As<Napi::String>().Utf8Value().c_str(), &screen_), xcb_disconnect) {
    if (xcb_connection_has_error(x())) throw Napi::Error::New(info.Env(), "the connection was refused");
  }

  static Napi::Function define(Napi::Env env);

 private:
  xcb_connection_t* x() const { return x_.get(); }

  template <auto function>
  Napi::Value request(Info info) {
    return Napi::Number::New(info.Env(), send(function, x(), info));
  }

  Napi::Value describe(Info info) {
    auto screens = xcb_setup_roots_iterator(xcb_get_setup(x()));
    for (int skipped = 0; skipped < screen_; skipped++) xcb_screen_next(&screens);
    sockaddr_storage address{};
    socklen_t size = sizeof address;
    getsockname(xcb_get_file_descriptor(x()), reinterpret_cast<sockaddr*>(&address), &size);
    auto bitsPerPixel = Napi::Object::New(info.Env());
    for (auto formats = xcb_setup_pixmap_formats_iterator(xcb_get_setup(x())); formats.rem;
         xcb_format_next(&formats))
      bitsPerPixel.Set(formats.data->depth, formats.data->bits_per_pixel);
    auto facts = Napi::Object::New(info.Env());
    facts.Set("fd", xcb_get_file_descriptor(x()));
    facts.Set("root", screens.data->root);
    facts.Set("rootVisual", screens.data->root_visual);
    facts.Set("screen", screen_);
    facts.Set("local", address.ss_family == AF_UNIX);
    facts.Set("bitsPerPixel", bitsPerPixel);
    return facts;
  }

  Napi::Value extension(Info info) {
    static const std::map<std::string, xcb_extension_t*> known = {
        {"RENDER", &xcb_render_id}, {"MIT-SHM", &xcb_shm_id}, {"SHAPE", &xcb_shape_id},
        {"SYNC", &xcb_sync_id},     {"DRI3", &xcb_dri3_id},   {"Present", &xcb_present_id}};
    const auto found = known.find(info[0].As<Napi::String>());
    const auto* reply = found == known.end() ? nullptr : xcb_get_extension_data(x(), found->second);
    if (!reply || !reply->present) return info.Env().Null();
    auto codes = Napi::Object::New(info.Env());
    codes.Set("majorOpcode", reply->major_opcode);
    codes.Set("firstError", reply->first_error);
    return codes;
  }

  Napi::Value generateId(Info info) { return Napi::Number::New(info.Env(), xcb_generate_id(x())); }
  Napi::Value flush(Info info) { return Napi::Boolean::New(info.Env(), xcb_flush(x()) > 0); }

  Napi::Value nextEvent(Info info) {
    const bool mayRead = info[0].As<Napi::Boolean>();
    const Allocated<xcb_generic_event_t> event(mayRead ? xcb_poll_for_event(x())
                                                       : xcb_poll_for_queued_event(x()));
    if (event) {
      const bool isLong = (event->response_type & 0x7f) == XCB_GE_GENERIC;
      const size_t extra = isLong ? reinterpret_cast<xcb_ge_generic_event_t*>(event.get())->length * 4 : 0;
      const size_t room = info[1].As<Napi::TypedArray>().ByteLength();
      std::memcpy(bytesOf(info[1]), event.get(), std::min(sizeof *event + extra, room));
    }
    return Napi::Boolean::New(info.Env(), event != nullptr);
  }

  Allocated<xcb_generic_reply_t> waitFor(Napi::Value sequence) {
    xcb_generic_error_t* rawError = nullptr;
    void* reply = xcb_wait_for_reply(x(), argument<unsigned>(sequence), &rawError);
    const Allocated<xcb_generic_error_t> error(rawError);
    return Allocated<xcb_generic_reply_t>(static_cast<xcb_generic_reply_t*>(reply));
  }

  Napi::Value awaitReply(Info info) {
    const auto reply = waitFor(info[0]);
    if (!reply) return info.Env().Null();
    return Napi::Buffer<char>::Copy(info.Env(), reinterpret_cast<char*>(reply.get()), 32 + reply->length * 4);
  }

  Napi::Value awaitDescriptor(Info info) {
    const auto reply = waitFor(info[0]);
    return Napi::Number::New(info.Env(),
                             reply ? *xcb_get_reply_fds(x(), reply.get(), 32 + reply->length * 4) : -1);
  }

  Napi::Value succeeded(Info info) {
    const Allocated<xcb_generic_error_t> error(xcb_request_check(x(), {argument<unsigned>(info[0])}));
    return Napi::Boolean::New(info.Env(), !error);
  }

  Napi::Value share(Info info) {
    return Napi::External<SharedConnection>::New(info.Env(), new SharedConnection(x_),
                                                 [](Napi::Env, SharedConnection* shared) { delete shared; });
  }

  Napi::Value isAnswered(Info info) {
    void* rawReply = nullptr;
    xcb_generic_error_t* rawError = nullptr;
    const bool answered = xcb_poll_for_reply(x(), argument<unsigned>(info[0]), &rawReply, &rawError);
    const Allocated<void> reply(rawReply), error(rawError);
    // libxcb also says yes once the connection is broken.
    return Napi::Boolean::New(info.Env(), answered && (reply || error));
  }

  int screen_ = 0;
  SharedConnection x_;
};

#define METHOD(name) InstanceMethod<&Connection::name>(#name)
#define REQUEST(name) InstanceMethod<&Connection::request<xcb_##name>>(#name)

Napi::Function Connection::define(Napi::Env env) {
  return DefineClass(env, "Connection",
                     {
                         METHOD(describe),
                         METHOD(extension),
                         METHOD(generateId),
                         METHOD(flush),
                         METHOD(nextEvent),
                         METHOD(awaitReply),
                         METHOD(awaitDescriptor),
                         METHOD(succeeded),
                         METHOD(share),
                         METHOD(isAnswered),
                         REQUEST(get_geometry),
                         REQUEST(grab_server),
                         REQUEST(ungrab_server),
                         REQUEST(get_input_focus),
                         REQUEST(intern_atom),
                         REQUEST(change_window_attributes),
                         REQUEST(configure_window),
                         REQUEST(change_property),
                         REQUEST(delete_property),
                         REQUEST(create_pixmap),
                         REQUEST(free_pixmap),
                         REQUEST(create_gc),
                         REQUEST(free_gc),
                         REQUEST(change_gc),
                         REQUEST(set_clip_rectangles),
                         REQUEST(put_image),
                         REQUEST(render_query_version),
                         REQUEST(render_query_pict_formats),
                         REQUEST(render_create_picture),
                         REQUEST(render_change_picture),
                         REQUEST(render_free_picture),
                         REQUEST(render_set_picture_clip_rectangles),
                         REQUEST(render_set_picture_transform),
                         REQUEST(render_set_picture_filter),
                         REQUEST(render_composite),
                         REQUEST(render_fill_rectangles),
                         REQUEST(render_create_solid_fill),
                         REQUEST(render_create_cursor),
                         REQUEST(shm_query_version),
                         REQUEST(shm_attach_fd),
                         REQUEST(shm_detach),
                         REQUEST(shm_put_image),
                         REQUEST(shape_rectangles),
                         REQUEST(shape_mask),
                         REQUEST(sync_initialize),
                         REQUEST(sync_create_counter),
                         REQUEST(sync_set_counter),
                         REQUEST(sync_destroy_counter),
                         REQUEST(sync_create_fence),
                         REQUEST(sync_trigger_fence),
                         REQUEST(sync_await_fence),
                         REQUEST(sync_reset_fence),
                         REQUEST(present_query_version),
                         REQUEST(present_select_input),
                         REQUEST(present_notify_msc),
                         REQUEST(present_pixmap),
                         REQUEST(dri3_query_version),
                         REQUEST(dri3_open),
                         REQUEST(dri3_get_supported_modifiers),
                         REQUEST(dri3_pixmap_from_buffer_checked),
                         REQUEST(dri3_pixmap_from_buffers_checked),
                     });
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("Connection", Connection::define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(xcb, init)
