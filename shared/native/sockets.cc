// Unix stream sockets that carry descriptors. system.ts documents each call.
#include <netinet/in.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <utility>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

constexpr size_t kMostFds = 253;  // the kernel's limit for one message

struct Control {
  alignas(cmsghdr) char bytes[CMSG_SPACE(kMostFds * sizeof(int))];
};

class Socket {
 public:
  explicit Socket(Napi::Value name, int type = SOCK_STREAM) {
    const std::string path = textOf(name);
    expect(name, path.find('\0', 1) == std::string::npos, "an address without NUL");
    if (path.size() >= sizeof address_.sun_path)
      throw Napi::RangeError::New(name.Env(), "the path is too long");
    address_.sun_family = AF_UNIX;
    length_ = offsetof(sockaddr_un, sun_path) + path.copy(address_.sun_path, path.size());
    fd_ = checked(name.Env(), "socket", socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  }
  Socket(const Socket&) = delete;
  ~Socket() {
    if (fd_ >= 0) close(fd_);
  }

  int fd() const { return fd_; }
  int release() { return std::exchange(fd_, -1); }
  int call(int (*withAddress)(int, const sockaddr*, socklen_t)) const {
    return withAddress(fd_, reinterpret_cast<const sockaddr*>(&address_), length_);
  }

 private:
  int fd_;
  sockaddr_un address_{};
  socklen_t length_;  // An abstract name has no terminator.
};

Napi::Value resultOrErrno(Info info, ssize_t result) {
  return Napi::Number::New(info.Env(), result < 0 ? -errno : result);
}

// The bytes from `info[2]` up to `info[3]` of the array in `info[1]`.
iovec slice(Info info) {
  uint8_t* data;
  size_t length;
  napi_typedarray_type type;
  const bool isBytes =
      napi_get_typedarray_info(info.Env(), info[1], &type, &length, reinterpret_cast<void**>(&data), nullptr,
                               nullptr) == napi_ok &&
      type == napi_uint8_array;
  const size_t start = intArgument(info, 2), end = intArgument(info, 3);
  if (!isBytes || start > end || end > length)
    throw Napi::RangeError::New(info.Env(), "not a range of bytes");
  return {data + start, end - start};
}

Napi::Value listenAt(Info info) {
  Socket socket(info[0]);
  // The socket file takes this mode, so it is never open to others, even briefly.
  checked(info.Env(), "fchmod", fchmod(socket.fd(), intArgument(info, 1)));
  checked(info.Env(), "bind", socket.call(bind));
  checked(info.Env(), "listen", listen(socket.fd(), SOMAXCONN));
  return Napi::Number::New(info.Env(), socket.release());
}

Napi::Value connectTo(Info info) {
  Socket socket(info[0]);
  checked(info.Env(), "connect", socket.call(connect));
  return Napi::Number::New(info.Env(), socket.release());
}

Napi::Value createPacketPair(Info info) {
  int ends[2];
  checked(info.Env(), "socketpair", socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends));
  auto pair = Napi::Array::New(info.Env());
  for (uint32_t index : {0, 1}) pair.Set(index, ends[index]);
  return pair;
}

void awaitReadable(Info info) {
  pollfd entry{intArgument(info, 0), POLLIN, 0};
  TEMP_FAILURE_RETRY(poll(&entry, 1, intArgument(info, 1)));
}

void sendDatagram(Info info) {
  Socket socket(info[0], SOCK_DGRAM);
  const std::string text = textOf(info[1]);
  checked(info.Env(), "connect", socket.call(connect));
  checked(info.Env(), "send", send(socket.fd(), text.data(), text.size(), MSG_NOSIGNAL));
}

int socketOption(int fd, int name) {
  int value = 0;
  socklen_t size = sizeof value;
  getsockopt(fd, SOL_SOCKET, name, &value, &size);
  return value;
}

bool listens(int fd) {
  return socketOption(fd, SO_DOMAIN) == AF_UNIX && socketOption(fd, SO_TYPE) == SOCK_STREAM &&
         socketOption(fd, SO_ACCEPTCONN);
}

Napi::Value isListening(Info info) { return Napi::Boolean::New(info.Env(), listens(intArgument(info, 0))); }

Napi::Value hasHungUp(Info info) {
  pollfd entry{intArgument(info, 0), POLLRDHUP, 0};
  return Napi::Boolean::New(info.Env(), poll(&entry, 1, 0) > 0);
}

Napi::Value listeningPath(Info info) {
  const int fd = intArgument(info, 0);
  sockaddr_un address{};
  socklen_t size = sizeof address;
  if (listens(fd)) getsockname(fd, reinterpret_cast<sockaddr*>(&address), &size);
  return Napi::String::New(info.Env(), address.sun_path, strnlen(address.sun_path, sizeof address.sun_path));
}

Napi::Value acceptFrom(Info info) {
  return resultOrErrno(info, accept4(intArgument(info, 0), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
}

ucred peerOf(Info info) {
  ucred peer{};
  socklen_t size = sizeof peer;
  checked(info.Env(), "getsockopt", getsockopt(intArgument(info, 0), SOL_SOCKET, SO_PEERCRED, &peer, &size));
  return peer;
}

Napi::Value peerProcess(Info info) { return Napi::Number::New(info.Env(), peerOf(info).pid); }

Napi::Value peerUser(Info info) { return Napi::Number::New(info.Env(), peerOf(info).uid); }

Napi::Value openPeer(Info info) {
  constexpr int kPeerPidfd = 77;  // SO_PEERPIDFD, which older headers lack
  int fd;
  socklen_t size = sizeof fd;
  const int result = getsockopt(intArgument(info, 0), SOL_SOCKET, kPeerPidfd, &fd, &size);
  return resultOrErrno(info, result < 0 ? result : fd);
}

Napi::Value peerLabel(Info info) {
  char label[4096];
  socklen_t size = sizeof label;
  if (getsockopt(intArgument(info, 0), SOL_SOCKET, SO_PEERSEC, label, &size) < 0) size = 0;
  return Napi::String::New(info.Env(), label, strnlen(label, size));
}

Napi::Value peerAddress(Info info) {
  union {
    sockaddr any;
    sockaddr_un local;
    sockaddr_in internet;  // Both versions have the port in the same place.
  } address{};
  socklen_t size = sizeof address;
  if (getpeername(intArgument(info, 0), &address.any, &size) < 0) return info.Env().Null();
  if (address.any.sa_family == AF_INET || address.any.sa_family == AF_INET6)
    return Napi::Number::New(info.Env(), ntohs(address.internet.sin_port));
  if (address.any.sa_family != AF_UNIX) return info.Env().Null();
  const char* name = address.local.sun_path + (address.local.sun_path[0] ? 0 : 1);
  return Napi::String::New(info.Env(), name, strnlen(name, sizeof address.local.sun_path - 1));
}

Napi::Value unreadBytes(Info info) {
  int count = 0;
  ioctl(intArgument(info, 0), TIOCOUTQ, &count);
  return Napi::Number::New(info.Env(), count);
}

void shutDown(Info info) { shutdown(intArgument(info, 0), SHUT_RDWR); }

Napi::Value receive(Info info) {
  iovec bytes = slice(info);
  auto fds = arrayOf(info[4]);
  Control control;
  msghdr message{};
  message.msg_iov = &bytes;
  message.msg_iovlen = 1;
  message.msg_control = control.bytes;
  message.msg_controllen = sizeof control.bytes;
  const ssize_t received = recvmsg(intArgument(info, 0), &message, MSG_CMSG_CLOEXEC | MSG_DONTWAIT);
  if (received < 0) return resultOrErrno(info, received);
  for (cmsghdr* header = CMSG_FIRSTHDR(&message); header; header = CMSG_NXTHDR(&message, header)) {
    if (header->cmsg_level != SOL_SOCKET || header->cmsg_type != SCM_RIGHTS) continue;
    const auto* passed = reinterpret_cast<const int*>(CMSG_DATA(header));
    for (size_t i = 0; i < (header->cmsg_len - CMSG_LEN(0)) / sizeof(int); i++)
      fds.Set(fds.Length(), passed[i]);
  }
  return Napi::Number::New(info.Env(), message.msg_flags & MSG_CTRUNC ? -EMFILE : received);
}

Napi::Value sendTo(Info info) {
  iovec bytes = slice(info);
  Control control;
  msghdr message{};
  message.msg_iov = &bytes;
  message.msg_iovlen = 1;
  const size_t count = info[4].IsUndefined() ? 0 : arrayOf(info[4]).Length();
  if (count > kMostFds) throw Napi::RangeError::New(info.Env(), "too many descriptors for one message");
  if (count > 0) {
    control = {};
    message.msg_control = control.bytes;
    message.msg_controllen = CMSG_SPACE(count * sizeof(int));
    cmsghdr* header = CMSG_FIRSTHDR(&message);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    header->cmsg_len = CMSG_LEN(count * sizeof(int));
    auto* passed = reinterpret_cast<int*>(CMSG_DATA(header));
    for (uint32_t i = 0; i < count; i++) passed[i] = intOf(arrayOf(info[4]).Get(i));
  }
  return resultOrErrno(info, sendmsg(intArgument(info, 0), &message, MSG_NOSIGNAL | MSG_DONTWAIT));
}

}  // namespace

void exportSockets(Napi::Env env, Napi::Object exports) {
  exports.Set("listen", Napi::Function::New<listenAt>(env));
  exports.Set("connect", Napi::Function::New<connectTo>(env));
  exports.Set("createPacketPair", Napi::Function::New<createPacketPair>(env));
  exports.Set("awaitReadable", Napi::Function::New<awaitReadable>(env));
  exports.Set("sendDatagram", Napi::Function::New<sendDatagram>(env));
  exports.Set("isListening", Napi::Function::New<isListening>(env));
  exports.Set("hasHungUp", Napi::Function::New<hasHungUp>(env));
  exports.Set("listeningPath", Napi::Function::New<listeningPath>(env));
  exports.Set("accept", Napi::Function::New<acceptFrom>(env));
  exports.Set("peerProcess", Napi::Function::New<peerProcess>(env));
  exports.Set("peerUser", Napi::Function::New<peerUser>(env));
  exports.Set("openPeer", Napi::Function::New<openPeer>(env));
  exports.Set("peerLabel", Napi::Function::New<peerLabel>(env));
  exports.Set("peerAddress", Napi::Function::New<peerAddress>(env));
  exports.Set("unreadBytes", Napi::Function::New<unreadBytes>(env));
  exports.Set("shutDown", Napi::Function::New<shutDown>(env));
  exports.Set("receive", Napi::Function::New<receive>(env));
  exports.Set("send", Napi::Function::New<sendTo>(env));
}
