#pragma once
#include <napi.h>

#include <cerrno>
#include <climits>
#include <cstring>
#include <string>

// Passes a system call's result through, or throws an Error that carries `errno`.
inline int checked(Napi::Env env, const char* call, int result) {
  if (result >= 0) return result;
  const int code = errno;
  auto error = Napi::Error::New(env, std::string(call) + ": " + std::strerror(code));
  error.Set("errno", Napi::Number::New(env, code));
  throw error;
}

// Each of these throws a TypeError for any other kind of value, so that a slip is not a crash.

inline void expect(Napi::Value value, bool holds, const char* kind) {
  if (!holds) throw Napi::TypeError::New(value.Env(), std::string("expected ") + kind);
}

// Signed or unsigned. NaN would otherwise be 0, which is a descriptor.
inline int intOf(Napi::Value value) {
  double number = 0.5;
  napi_get_value_double(value.Env(), value, &number);
  const bool fits = number >= INT_MIN && number <= UINT_MAX;
  expect(value, fits && number == static_cast<int64_t>(number), "a 32-bit integer");
  return static_cast<int>(static_cast<int64_t>(number));
}

inline int intArgument(const Napi::CallbackInfo& info, size_t index) { return intOf(info[index]); }

// It may have NULs.
inline std::string textOf(Napi::Value value) {
  expect(value, value.IsString(), "a string");
  return value.As<Napi::String>();
}

// For a C function, which would stop at a NUL.
inline std::string cStringOf(Napi::Value value) {
  std::string text = textOf(value);
  expect(value, text.find('\0') == std::string::npos, "a string without NUL");
  return text;
}

inline Napi::Array arrayOf(Napi::Value value) {
  expect(value, value.IsArray(), "an array");
  return value.As<Napi::Array>();
}

void exportAuthority(Napi::Env env, Napi::Object exports);
void exportLogWriter(Napi::Env env, Napi::Object exports);
void exportProcesses(Napi::Env env, Napi::Object exports);
void exportSockets(Napi::Env env, Napi::Object exports);
void exportWatcher(Napi::Env env, Napi::Object exports);
