// Calls JavaScript from this thread's event loop when a descriptor is ready.
#include <uv.h>

#include "system.h"

namespace {

// libuv frees a handle on a later turn of the loop, so this outlives the object that opened it.
class Poll {
 public:
  Poll(Poll** owner, int fd, Napi::Function callback)
      : owner_(owner), env_(callback.Env()), callback_(Napi::Persistent(callback)) {
    uv_loop_t* loop;
    napi_get_uv_event_loop(env_, &loop);
    errno = -uv_poll_init(loop, &handle_, fd);
    checked(env_, "poll", -errno);
    handle_.data = this;
    // A thread must not end while its loop has open handles.
    napi_add_async_cleanup_hook(
        env_, [](napi_async_cleanup_hook_handle, void* poll) { static_cast<Poll*>(poll)->close(); }, this,
        &cleanup_);
  }

  void watch(int events) {
    if (events == 0) return (void)uv_poll_stop(&handle_);
    events_ = events;
    uv_poll_start(&handle_, events, [](uv_poll_t* handle, int status, int ready) {
      auto* poll = static_cast<Poll*>(handle->data);
      // libuv stops at an error. We go on, and the reads and writes that follow will name it.
      if (status < 0) poll->watch(poll->events_);
      poll->notify(status < 0 ? poll->events_ : ready);
    });
  }

  void close() {
    if (!owner_) return;
    *owner_ = nullptr;
    owner_ = nullptr;
    callback_.Reset();
    uv_close(reinterpret_cast<uv_handle_t*>(&handle_), [](uv_handle_t* handle) {
      auto* poll = static_cast<Poll*>(handle->data);
      napi_remove_async_cleanup_hook(poll->cleanup_);
      delete poll;
    });
  }

 private:
  void notify(int ready) {
    Napi::HandleScope scope(env_);
    napi_value argument = Napi::Number::New(env_, ready), callback = callback_.Value(), error = nullptr;
    if (napi_make_callback(env_, nullptr, callback, callback, 1, &argument, nullptr) == napi_ok) return;
    if (napi_get_and_clear_last_exception(env_, &error) == napi_ok) napi_fatal_exception(env_, error);
  }

  Poll** owner_;
  Napi::Env env_;
  Napi::FunctionReference callback_;
  uv_poll_t handle_{};
  napi_async_cleanup_hook_handle cleanup_ = nullptr;
  int events_ = 0;
};

class Watcher : public Napi::ObjectWrap<Watcher> {
 public:
  explicit Watcher(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    expect(info[1], info[1].IsFunction(), "a function");
    poll_ = new Poll(&poll_, intArgument(info, 0), info[1].As<Napi::Function>());
    Ref();  // An open watcher works whether or not JavaScript keeps it.
  }
  ~Watcher() override {
    if (poll_) poll_->close();
  }

  void watch(const Napi::CallbackInfo& info) {
    const int events = intArgument(info, 0);
    // libuv aborts at any other bit.
    expect(info[0], (events & ~(UV_READABLE | UV_WRITABLE)) == 0, "readiness bits");
    if (poll_) poll_->watch(events);
  }

  void close(const Napi::CallbackInfo&) {
    if (!poll_) return;
    poll_->close();
    Unref();
  }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Watcher",
                       {InstanceMethod<&Watcher::watch>("watch"), InstanceMethod<&Watcher::close>("close")});
  }

 private:
  Poll* poll_ = nullptr;
};

}  // namespace

void exportWatcher(Napi::Env env, Napi::Object exports) { exports.Set("Watcher", Watcher::define(env)); }
