// System calls on processes and threads that Node lacks. system.ts documents each.
#include <fcntl.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <vector>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

void exitNow(Info info) { _exit(intArgument(info, 0)); }

void execute(Info info) {
  const auto list = arrayOf(info[0]);
  expect(list, list.Length() > 0, "a program");
  std::vector<std::string> words;
  for (uint32_t index = 0; index < list.Length(); index++) words.push_back(cStringOf(list.Get(index)));
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  // Node has marked these close-on-exec, and ignores those.
  for (int fd = 0; fd <= STDERR_FILENO; fd++) fcntl(fd, F_SETFD, 0);
  for (const int number : {SIGPIPE, SIGXFSZ}) signal(number, SIG_DFL);
  checked(info.Env(), "exec", execv(pointers[0], pointers.data()));
}

Napi::Value openProcess(Info info) {
  const int fd = syscall(SYS_pidfd_open, intArgument(info, 0), 0);
  return Napi::Number::New(info.Env(), checked(info.Env(), "pidfd_open", fd));
}

Napi::Value threadId(Info info) { return Napi::Number::New(info.Env(), syscall(SYS_gettid)); }

Napi::Value isPollCall(Info info) {
  const int number = intArgument(info, 0);
#ifdef SYS_poll
  if (number == SYS_poll) return Napi::Boolean::New(info.Env(), true);
#endif
  return Napi::Boolean::New(info.Env(), number == SYS_ppoll);
}

}  // namespace

void exportProcesses(Napi::Env env, Napi::Object exports) {
  exports.Set("exitNow", Napi::Function::New<exitNow>(env));
  exports.Set("execute", Napi::Function::New<execute>(env));
  exports.Set("openProcess", Napi::Function::New<openProcess>(env));
  exports.Set("threadId", Napi::Function::New<threadId>(env));
  exports.Set("isPollCall", Napi::Function::New<isPollCall>(env));
}
