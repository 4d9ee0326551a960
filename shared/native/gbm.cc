// Allocates a buffer as a client's driver does. libgbm is loaded only for that, and isn't needed to build.
#include "gbm.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <cstdint>
#include <map>
#include <memory>

#include "system.h"

namespace {

constexpr uint32_t argb8888 = 0x34325241, useRendering = 1 << 2, useLinear = 1 << 4, transferWrite = 1 << 1;

template <typename Result, typename... Arguments>
Result gbm(Napi::Env env, const char* name, Arguments... arguments) {
  static void* const library = dlopen("libgbm.so.1", RTLD_NOW);
  void* function = library ? dlsym(library, name) : nullptr;
  if (!function) throw Napi::Error::New(env, std::string("libgbm is missing, or lacks ") + name);
  return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

// Loading a driver is slow, so a device stays open until the program ends.
void* deviceFor(Napi::Env env, int fd) {
  static thread_local std::map<dev_t, void*> devices;
  struct stat status;
  checked(env, "fstat", fstat(fd, &status));
  const auto [entry, isNew] = devices.try_emplace(status.st_rdev);
  if (isNew) entry->second = gbm<void*>(env, "gbm_create_device", fcntl(fd, F_DUPFD_CLOEXEC, 0));
  if (!entry->second) throw Napi::Error::New(env, "GBM has no driver for the device");
  return entry->second;
}

Napi::Value allocate(const Napi::CallbackInfo& info) {
  const auto env = info.Env();
  const uint32_t width = intArgument(info, 1), height = intArgument(info, 2);
  const uint32_t use = useRendering | (info[3].As<Napi::Boolean>().Value() ? useLinear : 0);
  const size_t rowBytes = size_t{width} * 4;
  expect(info[4], info[4].IsBuffer(), "a Buffer");
  const auto pixels = info[4].As<Napi::Buffer<char>>();
  expect(pixels, width <= 0xffff && pixels.Length() == rowBytes * height, "four bytes for each pixel");

  const auto destroy = [env](void* own) { gbm<void>(env, "gbm_bo_destroy", own); };
  const std::unique_ptr<void, decltype(destroy)> buffer(
      gbm<void*>(env, "gbm_bo_create", deviceFor(env, intArgument(info, 0)), width, height, argb8888, use),
      destroy);
  if (!buffer) throw Napi::Error::New(env, "GBM cannot allocate the buffer");
  uint32_t stride = 0;
  void* mapping = nullptr;
  auto* rows =
      gbm<char*>(env, "gbm_bo_map", buffer.get(), 0u, 0u, width, height, transferWrite, &stride, &mapping);
  if (!rows) throw Napi::Error::New(env, "GBM cannot map the buffer");
  for (size_t row = 0; row < height; row++)
    std::memcpy(rows + row * stride, pixels.Data() + row * rowBytes, rowBytes);
  gbm<void>(env, "gbm_bo_unmap", buffer.get(), mapping);

  auto result = Napi::Object::New(env);
  result.Set("stride", gbm<uint32_t>(env, "gbm_bo_get_stride", buffer.get()));
  result.Set("modifier", Napi::BigInt::New(env, gbm<uint64_t>(env, "gbm_bo_get_modifier", buffer.get())));
  result.Set("fd", checked(env, "gbm_bo_get_fd", gbm<int>(env, "gbm_bo_get_fd", buffer.get())));
  return result;
}

}  // namespace

void exportGbm(Napi::Env env, Napi::Object exports) {
  exports.Set("allocate", Napi::Function::New<allocate>(env));
}
