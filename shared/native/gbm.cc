// Allocates a buffer as a client's driver does. libgbm is loaded only for that, and isn't needed to build.
#include "gbm.h"

#include <dlfcn.h>

#include <cstdint>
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

auto owned(Napi::Env env, void* object, const char* destructor) {
  if (!object) throw Napi::Error::New(env, "GBM cannot allocate the buffer");
  const auto destroy = [=](void* own) { gbm<void>(env, destructor, own); };
  return std::unique_ptr<void, decltype(destroy)>(object, destroy);
}

Napi::Value allocate(const Napi::CallbackInfo& info) {
  const auto env = info.Env();
  const uint32_t width = intArgument(info, 1), height = intArgument(info, 2);
  const uint32_t use = useRendering | (info[3].As<Napi::Boolean>().Value() ? useLinear : 0);
  const size_t rowBytes = size_t{width} * 4;
  expect(info[4], info[4].IsBuffer(), "a Buffer");
  const auto pixels = info[4].As<Napi::Buffer<char>>();
  expect(pixels, width <= 0xffff && pixels.Length() == rowBytes * height, "four bytes for each pixel");

  const auto device =
      owned(env, gbm<void*>(env, "gbm_create_device", intArgument(info, 0)), "gbm_device_destroy");
  const auto buffer = owned(env, gbm<void*>(env, "gbm_bo_create", device.get(), width, height, argb8888, use),
                            "gbm_bo_destroy");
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
