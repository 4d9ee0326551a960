// System calls on processes and threads that Node lacks. system.ts documents each.
#include <malloc.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

void exitNow(Info info) { _exit(intArgument(info, 0)); }

Napi::Value openProcess(Info info) {
  const int fd = syscall(SYS_pidfd_open, intArgument(info, 0), 0);
  return Napi::Number::New(info.Env(), checked(info.Env(), "pidfd_open", fd));
}

void trimMemory(Info) { malloc_trim(0); }

Napi::Value threadId(Info info) { return Napi::Number::New(info.Env(), syscall(SYS_gettid)); }

}  // namespace

void exportProcesses(Napi::Env env, Napi::Object exports) {
  exports.Set("exitNow", Napi::Function::New<exitNow>(env));
  exports.Set("openProcess", Napi::Function::New<openProcess>(env));
  exports.Set("trimMemory", Napi::Function::New<trimMemory>(env));
  exports.Set("threadId", Napi::Function::New<threadId>(env));
}
