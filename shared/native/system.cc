// System calls on descriptors that Node lacks. system.ts documents each.
#include "system.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <chrono>

namespace {

using Info = const Napi::CallbackInfo&;

Napi::Value createEventFd(Info info) {
  return Napi::Number::New(info.Env(),
                           checked(info.Env(), "eventfd", eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)));
}

void signalEventFd(Info info) { eventfd_write(intArgument(info, 0), 1); }

void clearEventFd(Info info) {
  eventfd_t count;
  eventfd_read(intArgument(info, 0), &count);
}

Napi::Value currentCore(Info info) { return Napi::Number::New(info.Env(), sched_getcpu()); }

void spinForOtherCore(Info info) {
  expect(info[0], info[0].IsTypedArray(), "an Int32Array");
  const auto words = info[0].As<Napi::Int32Array>();
  expect(info[0], words.TypedArrayType() == napi_int32_array && words.ElementLength() > 0, "an Int32Array");
  const std::atomic_ref word(const_cast<int32_t&>(words[0]));
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(intArgument(info, 1));
  while (word.load() >= 0 && word.load() != sched_getcpu() && std::chrono::steady_clock::now() < deadline) {
  }
}

Napi::Value duplicate(Info info) {
  return Napi::Number::New(info.Env(),
                           checked(info.Env(), "dup", fcntl(intArgument(info, 0), F_DUPFD_CLOEXEC, 0)));
}

Napi::Value descriptorLimit(Info info) {
  rlimit limit;
  checked(info.Env(), "getrlimit", getrlimit(RLIMIT_NOFILE, &limit));
  return Napi::Number::New(info.Env(), static_cast<double>(limit.rlim_cur));
}

Napi::Value createPipe(Info info) {
  int ends[2];
  checked(info.Env(), "pipe", pipe2(ends, O_CLOEXEC));
  auto pipe = Napi::Object::New(info.Env());
  pipe.Set("readFd", ends[0]);
  pipe.Set("writeFd", ends[1]);
  return pipe;
}

Napi::Value createMemoryFile(Info info) {
  const std::string name = cStringOf(info[0]);
  const int fd = memfd_create(name.c_str(), MFD_CLOEXEC | MFD_ALLOW_SEALING);
  return Napi::Number::New(info.Env(), checked(info.Env(), "memfd_create", fd));
}

void sealMemoryFile(Info info) {
  const int seals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE | F_SEAL_SEAL;
  checked(info.Env(), "fcntl", fcntl(intArgument(info, 0), F_ADD_SEALS, seals));
}

Napi::Value canMap(Info info) {
  const int protection = PROT_READ | (info[1].ToBoolean() ? PROT_WRITE : 0);
  void* page = mmap(nullptr, 1, protection, MAP_SHARED, intArgument(info, 0), 0);
  if (page != MAP_FAILED) munmap(page, 1);
  return Napi::Boolean::New(info.Env(), page != MAP_FAILED);
}

Napi::Value fileSize(Info info) {
  struct stat status;
  checked(info.Env(), "fstat", fstat(intArgument(info, 0), &status));
  return Napi::Number::New(info.Env(), status.st_size);
}

Napi::Value tryLock(Info info) {
  return Napi::Boolean::New(info.Env(), flock(intArgument(info, 0), LOCK_EX | LOCK_NB) == 0);
}

void replaceDescriptor(Info info) {
  checked(info.Env(), "dup2", dup2(intArgument(info, 1), intArgument(info, 0)));
}

// epoll knows an open file at a descriptor until that file is closed, and does not keep it open.
Napi::Value createFileSet(Info info) {
  return Napi::Number::New(info.Env(), checked(info.Env(), "epoll_create", epoll_create1(EPOLL_CLOEXEC)));
}

template <int operation>
Napi::Value changeFileSet(Info info) {
  epoll_event event{EPOLLONESHOT, {}};
  const int result = epoll_ctl(intArgument(info, 0), operation, intArgument(info, 1), &event);
  return Napi::Boolean::New(info.Env(), result == 0 || errno == EEXIST);
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("createEventFd", Napi::Function::New<createEventFd>(env));
  exports.Set("signalEventFd", Napi::Function::New<signalEventFd>(env));
  exports.Set("clearEventFd", Napi::Function::New<clearEventFd>(env));
  exports.Set("currentCore", Napi::Function::New<currentCore>(env));
  exports.Set("spinForOtherCore", Napi::Function::New<spinForOtherCore>(env));
  exports.Set("duplicate", Napi::Function::New<duplicate>(env));
  exports.Set("descriptorLimit", Napi::Function::New<descriptorLimit>(env));
  exports.Set("createPipe", Napi::Function::New<createPipe>(env));
  exports.Set("createMemoryFile", Napi::Function::New<createMemoryFile>(env));
  exports.Set("sealMemoryFile", Napi::Function::New<sealMemoryFile>(env));
  exports.Set("canMap", Napi::Function::New<canMap>(env));
  exports.Set("fileSize", Napi::Function::New<fileSize>(env));
  exports.Set("tryLock", Napi::Function::New<tryLock>(env));
  exports.Set("replaceDescriptor", Napi::Function::New<replaceDescriptor>(env));
  exports.Set("createFileSet", Napi::Function::New<createFileSet>(env));
  exports.Set("addToFileSet", Napi::Function::New<changeFileSet<EPOLL_CTL_ADD>>(env));
  exports.Set("takeFromFileSet", Napi::Function::New<changeFileSet<EPOLL_CTL_DEL>>(env));
  exportAuthority(env, exports);
  exportLogWriter(env, exports);
  exportProcesses(env, exports);
  exportSockets(env, exports);
  exportWatcher(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(system, init)
