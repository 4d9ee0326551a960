#pragma once
#include <napi.h>

#include <cerrno>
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

inline int intArgument(const Napi::CallbackInfo& info, size_t index) {
  return info[index].As<Napi::Number>().Int32Value();
}

void exportSockets(Napi::Env env, Napi::Object exports);
void exportWatcher(Napi::Env env, Napi::Object exports);
