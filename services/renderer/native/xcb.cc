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
#include <xcb/xfixes.h>

#include <algorithm>
#include <bit>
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

// The argument at `values` has a word for each bit of the one before it.
template <size_t values>
void masked(Info info) {
  expectBytes(info[values], 4 * std::popcount(argument<uint32_t>(info[values - 1])));
}

// The argument at `array` has as many items as the one before it says.
template <size_t array, size_t itemBytes>
constexpr Check list = counted<array, array - 1, itemBytes>;

void inWords(Info info) {
  if (argument<uint8_t>(info[4]) != 32) throw Napi::RangeError::New(info.Env(), "the format must be 32");
}

template <size_t checks, typename Cookie, typename... Parameters>
unsigned send(Cookie (*request)(xcb_connection_t*, Parameters...), xcb_connection_t* x, Info info) {
  static_assert(checks >= (0 + ... + std::is_pointer_v<Parameters>), "each array needs a check");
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

  template <auto function, Check... checks>
  Napi::Value request(Info info) {
    (checks(info), ...);
    return Napi::Number::New(info.Env(), send<sizeof...(checks)>(function, x(), info));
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
        {"SYNC", &xcb_sync_id},     {"DRI3", &xcb_dri3_id},   {"Present", &xcb_present_id},
        {"XFIXES", &xcb_xfixes_id}};
    for (const auto& [name, id] : known) xcb_prefetch_extension_data(x(), id);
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
    const auto room = bytesOf(info[1]);
    const Allocated<xcb_generic_event_t> event(mayRead ? xcb_poll_for_event(x())
                                                       : xcb_poll_for_queued_event(x()));
    if (event) {
      const bool isLong = (event->response_type & 0x7f) == XCB_GE_GENERIC;
      const size_t extra = isLong ? reinterpret_cast<xcb_ge_generic_event_t*>(event.get())->length * 4 : 0;
      std::memcpy(room.data(), event.get(), std::min(sizeof *event + extra, room.size()));
    }
    return Napi::Boolean::New(info.Env(), event != nullptr);
  }

  Allocated<xcb_generic_reply_t> waitFor(Napi::Value sequence) {
    xcb_generic_error_t* rawError = nullptr;
    void* reply = xcb_wait_for_reply(x(), argument<unsigned>(sequence), &rawError);
    const Allocated<xcb_generic_error_t> error(rawError);
    return Allocated<xcb_generic_reply_t>(static_cast<xcb_generic_reply_t*>(reply));
  }

  static size_t sizeOf(const xcb_generic_reply_t& reply) { return 32 + reply.length * 4; }

  static Napi::Value copyOf(Napi::Env env, const xcb_generic_reply_t& reply) {
    return Napi::Buffer<char>::Copy(env, reinterpret_cast<const char*>(&reply), sizeOf(reply));
  }

  Napi::Value awaitReply(Info info) {
    const auto reply = waitFor(info[0]);
    return reply ? copyOf(info.Env(), *reply) : info.Env().Null();
  }

  // libxcb keeps a reply's descriptors after its bytes, and only for the requests that are made here.
  template <auto function>
  Napi::Value askForDescriptors(Info info) {
    const auto reply = waitFor(request<function>(info));
    if (!reply) return info.Env().Null();
    const int* received = xcb_get_reply_fds(x(), reply.get(), sizeOf(*reply));
    auto fds = Napi::Array::New(info.Env());
    for (uint32_t index = 0; index < reply->pad0; index++) fds.Set(index, received[index]);
    auto result = Napi::Object::New(info.Env());
    result.Set("reply", copyOf(info.Env(), *reply));
    result.Set("fds", fds);
    return result;
  }

  Napi::Value succeeded(Info info) {
    const Allocated<xcb_generic_error_t> error(xcb_request_check(x(), {argument<unsigned>(info[0])}));
    return Napi::Boolean::New(info.Env(), !error);
  }

  Napi::Value share(Info info) {
    auto shared = Napi::External<SharedConnection>::New(info.Env(), new SharedConnection(x_),
                                                        [](Napi::Env, SharedConnection* own) { delete own; });
    shared.TypeTag(&sharedConnectionTag);
    return shared;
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

#define DESCRIPTORS(name) InstanceMethod<&Connection::askForDescriptors<xcb_##name>>(#name)
#define METHOD(name) InstanceMethod<&Connection::name>(#name)
#define REQUEST(name, ...) InstanceMethod<&Connection::request<xcb_##name __VA_OPT__(, ) __VA_ARGS__>>(#name)

Napi::Function Connection::define(Napi::Env env) {
  return DefineClass(env, "Connection",
                     {
                         METHOD(describe),
                         METHOD(extension),
                         METHOD(generateId),
                         METHOD(flush),
                         METHOD(nextEvent),
                         METHOD(awaitReply),

                         METHOD(succeeded),
                         METHOD(share),
                         METHOD(isAnswered),
                         REQUEST(get_geometry),
                         REQUEST(query_tree),
                         REQUEST(create_window, masked<11>),
                         REQUEST(destroy_window),
                         REQUEST(map_window),
                         REQUEST(grab_server),
                         REQUEST(ungrab_server),
                         REQUEST(get_input_focus),
                         REQUEST(intern_atom, list<2, 1>),
                         REQUEST(change_window_attributes, masked<2>),
                         REQUEST(configure_window, masked<2>),
                         REQUEST(change_property, inWords, list<6, 4>),
                         REQUEST(delete_property),
                         REQUEST(create_pixmap),
                         REQUEST(free_pixmap),
                         REQUEST(create_gc, masked<3>),
                         REQUEST(free_gc),
                         REQUEST(change_gc, masked<2>),
                         REQUEST(set_clip_rectangles, list<5, 8>),
                         REQUEST(copy_area),
                         REQUEST(poly_fill_rectangle, list<3, 8>),
                         REQUEST(put_image, list<10, 1>),
                         REQUEST(render_query_version),
                         REQUEST(render_query_pict_formats),
                         REQUEST(render_create_picture, masked<4>),
                         REQUEST(render_change_picture, masked<2>),
                         REQUEST(render_free_picture),
                         REQUEST(render_set_picture_clip_rectangles, list<4, 8>),
                         REQUEST(render_set_picture_transform),
                         REQUEST(render_set_picture_filter, list<2, 1>, list<4, 4>),
                         REQUEST(render_composite),
                         REQUEST(render_fill_rectangles, list<4, 8>),
                         REQUEST(render_create_solid_fill),
                         REQUEST(render_create_cursor),
                         REQUEST(shm_query_version),
                         REQUEST(shm_attach_fd),
                         REQUEST(shm_detach),
                         REQUEST(shm_put_image),
                         REQUEST(shm_create_pixmap),
                         REQUEST(shape_rectangles, list<7, 8>),
                         REQUEST(shape_mask),
                         REQUEST(sync_initialize),
                         REQUEST(sync_create_counter),
                         REQUEST(sync_set_counter),
                         REQUEST(sync_destroy_counter),
                         REQUEST(sync_create_fence),
                         REQUEST(sync_trigger_fence),
                         REQUEST(sync_await_fence, list<1, 4>),
                         REQUEST(sync_reset_fence),
                         REQUEST(xfixes_query_version),
                         REQUEST(xfixes_create_region, list<2, 8>),
                         REQUEST(xfixes_destroy_region),
                         REQUEST(present_query_version),
                         REQUEST(present_select_input),
                         REQUEST(present_notify_msc),
                         REQUEST(present_pixmap, list<15, 8>),
                         REQUEST(dri3_query_version),
                         DESCRIPTORS(dri3_open),
                         DESCRIPTORS(dri3_buffer_from_pixmap),
                         DESCRIPTORS(dri3_buffers_from_pixmap),
                         REQUEST(dri3_get_supported_modifiers),
                         REQUEST(dri3_pixmap_from_buffer_checked),
                         REQUEST(dri3_pixmap_from_buffers_checked, counted<16, 2, 4>),
                     });
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("Connection", Connection::define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(xcb, init)
