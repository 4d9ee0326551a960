// Turns JavaScript values into the arguments of a C function, and throws for any that doesn't fit.
#pragma once
#include <napi.h>
#include <xcb/xcb.h>

#include <cstring>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

using Info = const Napi::CallbackInfo&;

// A connection closes when the last of its users has gone.
using SharedConnection = std::shared_ptr<xcb_connection_t>;
inline constexpr napi_type_tag sharedConnectionTag{0x3132746f31317863, 0x62636f6e6e656374};

// Checks the arguments that point to memory, whose length only the function's other arguments tell.
using Check = void (*)(Info);

inline void expectCount(Info info, size_t count) {
  if (info.Length() != count)
    throw Napi::TypeError::New(info.Env(), "expected " + std::to_string(count) + " arguments");
}

inline std::span<std::byte> bytesOf(Napi::Value value) {
  if (!value.IsTypedArray()) throw Napi::TypeError::New(value.Env(), "expected a typed array");
  void* data = nullptr;
  napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr);
  return {static_cast<std::byte*>(data), value.As<Napi::TypedArray>().ByteLength()};
}

// Null will do for no bytes.
inline void expectBytes(Napi::Value value, double least) {
  const double size = value.IsNull() ? 0 : bytesOf(value).size();
  if (least < 0 || size < least) throw Napi::RangeError::New(value.Env(), "an array is too short");
}

// An object of a library's, which JavaScript holds as a BigInt.
inline void* pointerOf(Napi::Value value) {
  bool lossless;
  return reinterpret_cast<void*>(value.As<Napi::BigInt>().Uint64Value(&lossless));
}

// Numbers are numbers, and a structure is the bytes of a typed array. So is what a pointer points to, except
// that a pointer to void which may be written through can also be a library's object.
template <typename T>
T argument(Napi::Value value) {
  if constexpr (std::is_floating_point_v<T>) {
    return value.As<Napi::Number>().FloatValue();
  } else if constexpr (std::is_integral_v<T>) {
    bool lossless;
    if (sizeof(T) == 8 && value.IsBigInt()) return value.As<Napi::BigInt>().Uint64Value(&lossless);
    return static_cast<T>(value.As<Napi::Number>().Int64Value());
  } else if constexpr (std::is_pointer_v<T>) {
    if constexpr (std::is_same_v<T, void*>) {
      if (value.IsBigInt()) return pointerOf(value);
    }
    return value.IsNull() ? nullptr : reinterpret_cast<T>(bytesOf(value).data());
  } else {
    if (bytesOf(value).size() != sizeof(T))
      throw Napi::RangeError::New(value.Env(), "wrong size for a structure");
    T structure;
    std::memcpy(&structure, bytesOf(value).data(), sizeof structure);
    return structure;
  }
}

// The argument at `array` has as many items of `itemBytes` as the one at `count` says.
template <size_t array, size_t count, size_t itemBytes>
void counted(Info info) {
  expectBytes(info[array], argument<int32_t>(info[count]) * double{itemBytes});
}

template <size_t array, size_t bytes>
void sized(Info info) {
  expectBytes(info[array], bytes);
}

// Calls `function` with `leading`, and then with the arguments from JavaScript as `Parameters`.
template <typename... Parameters>
auto callWith(Info info, auto function, auto... leading) {
  expectCount(info, sizeof...(Parameters));
  return [&]<size_t... index>(std::index_sequence<index...>) {
    return function(leading..., argument<Parameters>(info[index])...);
  }
  (std::index_sequence_for<Parameters...>());
}
