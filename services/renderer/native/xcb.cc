// libxcb's requests as methods, with the same arguments. xcb.ts types them, and parses what comes back.
#include <napi.h>
#include <sys/socket.h>
#include <xcb/present.h>
#include <xcb/render.h>
#include <xcb/shape.h>
#include <xcb/shm.h>
#include <xcb/sync.h>
#include <xcb/xcb.h>
#include <xcb/xcbext.h>

#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>

namespace {

using Info = const Napi::CallbackInfo&;

struct Free {
  void operator()(void* block) const { free(block); }
};

template <typename T>
using Allocated = std::unique_ptr<T, Free>;

// Numbers are numbers. A pointer, or a structure, is the bytes of a typed array.
template <typename T>
T argument(Napi::Value value) {
  if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(value.As<Napi::Number>().Int64Value());
  } else {
    const auto array = value.As<Napi::TypedArray>();
    void* data;
    napi_get_typedarray_info(value.Env(), array, nullptr, nullptr, &data, nullptr, nullptr);
    if constexpr (std::is_pointer_v<T>) {
      return static_cast<T>(data);
    } else {
      if (array.ByteLength() != sizeof(T))
        throw Napi::RangeError::New(value.Env(), "wrong size for a structure");
      T structure;
      std::memcpy(&structure, data, sizeof structure);
      return structure;
    }
  }
}

template <typename Cookie, typename... Parameters>
unsigned send(Cookie (*request)(xcb_connection_t*, Parameters...), xcb_connection_t* x, Info info) {
  return [&]<size_t... index>(std::index_sequence<index...>) {
    return request(x, argument<Parameters>(info[index])...).sequence;
  }
  (std::index_sequence_for<Parameters...>());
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
    facts.Set("local", address.ss_family == AF_UNIX);
    facts.Set("bitsPerPixel", bitsPerPixel);
    return facts;
  }

  Napi::Value extension(Info info) {
    static const std::map<std::string, xcb_extension_t*> known = {{"RENDER", &xcb_render_id},
                                                                  {"MIT-SHM", &xcb_shm_id},
                                                                  {"SHAPE", &xcb_shape_id},
                                                                  {"SYNC", &xcb_sync_id},
                                                                  {"Present", &xcb_present_id}};
    const auto found = known.find(info[0].As<Napi::String>());
    const auto* reply = found == known.end() ? nullptr : xcb_get_extension_data(x(), found->second);
    if (!reply || !reply->present) return info.Env().Null();
    auto codes = Napi::Object::New(info.Env());
    codes.Set("majorOpcode", reply->major_opcode);
    codes.Set("firstError", reply->first_error);
    return codes;
  }

  Napi::Value generateId(Info info) { return Napi::Number::New(info.Env(), xcb_generate_id(x())); }
  Napi::Value broken(Info info) { return Napi::Boolean::New(info.Env(), xcb_connection_has_error(x())); }
  void flush(Info) { xcb_flush(x()); }

  Napi::Value nextEvent(Info info) {
    const bool mayRead = info[0].As<Napi::Boolean>();
    const Allocated<xcb_generic_event_t> event(mayRead ? xcb_poll_for_event(x())
                                                       : xcb_poll_for_queued_event(x()));
    if (!event) return info.Env().Null();
    const bool isLong = (event->response_type & 0x7f) == XCB_GE_GENERIC;
    const size_t extra = isLong ? reinterpret_cast<xcb_ge_generic_event_t*>(event.get())->length * 4 : 0;
    return Napi::Buffer<char>::Copy(info.Env(), reinterpret_cast<char*>(event.get()), sizeof *event + extra);
  }

  Napi::Value awaitReply(Info info) {
    xcb_generic_error_t* rawError = nullptr;
    const Allocated<xcb_generic_reply_t> reply(
        static_cast<xcb_generic_reply_t*>(xcb_wait_for_reply(x(), argument<unsigned>(info[0]), &rawError)));
    const Allocated<xcb_generic_error_t> error(rawError);
    if (!reply) return info.Env().Null();
    return Napi::Buffer<char>::Copy(info.Env(), reinterpret_cast<char*>(reply.get()), 32 + reply->length * 4);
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
  std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> x_;
};

#define METHOD(name) InstanceMethod<&Connection::name>(#name)
#define REQUEST(name) InstanceMethod<&Connection::request<xcb_##name>>(#name)

Napi::Function Connection::define(Napi::Env env) {
  return DefineClass(env, "Connection",
                     {
                         METHOD(describe),
                         METHOD(extension),
                         METHOD(generateId),
                         METHOD(broken),
                         METHOD(flush),
                         METHOD(nextEvent),
                         METHOD(awaitReply),
                         METHOD(isAnswered),
                         REQUEST(get_input_focus),
                         REQUEST(intern_atom),
                         REQUEST(change_window_attributes),
                         REQUEST(configure_window),
                         REQUEST(change_property),
                         REQUEST(delete_property),
                         REQUEST(create_pixmap),
                         REQUEST(free_pixmap),
                         REQUEST(create_gc),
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
                         REQUEST(present_query_version),
                         REQUEST(present_select_input),
                         REQUEST(present_notify_msc),
                     });
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("Connection", Connection::define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(xcb, init)
