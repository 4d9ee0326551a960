// Turns JavaScript values into the arguments of a C function.
#pragma once
#include <napi.h>
#include <xcb/xcb.h>

#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

using Info = const Napi::CallbackInfo&;

// A connection closes when the last of its users has gone.
using SharedConnection = std::shared_ptr<xcb_connection_t>;

inline void* bytesOf(Napi::Value value) {
  void* data = nullptr;
  napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr);
  return data;
}

// Numbers are numbers, and an opaque pointer is a BigInt. Any other pointer, or a structure, is the bytes
// of a typed array.
template <typename T>
T argument(Napi::Value value) {
  bool lossless;
  if constexpr (std::is_floating_point_v<T>) {
    return value.As<Napi::Number>().FloatValue();
  } else if constexpr (std::is_integral_v<T>) {
    if (sizeof(T) == 8 && value.IsBigInt()) return value.As<Napi::BigInt>().Uint64Value(&lossless);
    return static_cast<T>(value.As<Napi::Number>().Int64Value());
  } else if constexpr (std::is_pointer_v<T>) {
    if (value.IsBigInt()) return reinterpret_cast<T>(value.As<Napi::BigInt>().Uint64Value(&lossless));
    return static_cast<T>(bytesOf(value));
  } else {
    if (value.As<Napi::TypedArray>().ByteLength() != sizeof(T))
      throw Napi::RangeError::New(value.Env(), "wrong size for a structure");
    T structure;
    std::memcpy(&structure, bytesOf(value), sizeof structure);
    return structure;
  }
}

// Calls `function` with `leading`, and then with the arguments from JavaScript as `Parameters`.
template <typename... Parameters>
auto callWith(Info info, auto function, auto... leading) {
  return [&]<size_t... index>(std::index_sequence<index...>) {
    return function(leading..., argument<Parameters>(info[index])...);
  }
  (std::index_sequence_for<Parameters...>());
}
