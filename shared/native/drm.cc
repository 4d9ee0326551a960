// The kernel's graphics interfaces. drm.ts documents each function.
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "gbm.h"
#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

Napi::Value isSyncFile(Info info) {
  sync_file_info description{};
  return Napi::Boolean::New(info.Env(), ioctl(intArgument(info, 0), SYNC_IOC_FILE_INFO, &description) == 0);
}

// Headers older than Linux 6.0 and 6.6 lack these two.
struct ExportSyncFile {
  uint32_t flags;
  int32_t fd;
};
constexpr unsigned long exportSyncFileRequest = _IOWR(DMA_BUF_BASE, 2, ExportSyncFile);

struct SyncobjEventfd {
  uint32_t handle, flags;
  uint64_t point;
  int32_t fd;
  uint32_t padding;
};
constexpr unsigned long syncobjEventfdRequest = DRM_IOWR(0xCF, SyncobjEventfd);

uint64_t pointArgument(Info info, size_t index) {
  bool lossless;
  const uint64_t point = info[index].As<Napi::BigInt>().Uint64Value(&lossless);
  if (!lossless) throw Napi::RangeError::New(info.Env(), "a point has 64 bits");
  return point;
}

Napi::Value exportSyncFile(Info info) {
  const bool withReaders = info[1].As<Napi::Boolean>();
  ExportSyncFile request{static_cast<uint32_t>(withReaders ? DMA_BUF_SYNC_WRITE : DMA_BUF_SYNC_READ), -1};
  const bool exported = drmIoctl(intArgument(info, 0), exportSyncFileRequest, &request) == 0;
  return Napi::Number::New(info.Env(), exported ? request.fd : -1);
}

Napi::Value countPendingFences(Info info) {
  const int fd = intArgument(info, 0);
  sync_file_info description{};
  checked(info.Env(), "SYNC_IOC_FILE_INFO", drmIoctl(fd, SYNC_IOC_FILE_INFO, &description));
  std::vector<sync_fence_info> fences(description.num_fences);
  description.sync_fence_info = reinterpret_cast<uintptr_t>(fences.data());
  checked(info.Env(), "SYNC_IOC_FILE_INFO", drmIoctl(fd, SYNC_IOC_FILE_INFO, &description));
  return Napi::Number::New(info.Env(), std::ranges::count(fences, 0, &sync_fence_info::status));
}

Napi::Value nodeOf(Info info) {
  const int fd = intArgument(info, 0);
  char* name = drmGetRenderDeviceNameFromFd(fd);
  const std::unique_ptr<char, decltype(&free)> path(name ? name : drmGetDeviceNameFromFd2(fd), free);
  return path ? Napi::String::New(info.Env(), path.get()) : info.Env().Null();
}

// A kernel that has the request for an eventfd says that it knows no such timeline.
Napi::Value hasTimelines(Info info) {
  SyncobjEventfd request{0, 0, 0, -1, 0};
  const bool refused = drmIoctl(intArgument(info, 0), syncobjEventfdRequest, &request) != 0;
  return Napi::Boolean::New(info.Env(), refused && errno == ENOENT);
}

Napi::Value importTimeline(Info info) {
  uint32_t handle = 0;
  const bool imported = drmSyncobjFDToHandle(intArgument(info, 0), intArgument(info, 1), &handle) == 0;
  return Napi::Number::New(info.Env(), imported ? handle : 0);
}

void destroyTimeline(Info info) { drmSyncobjDestroy(intArgument(info, 0), intArgument(info, 1)); }

void signalPoint(Info info) {
  const uint32_t handle = intArgument(info, 1);
  uint64_t point = pointArgument(info, 2);
  checked(info.Env(), "drmSyncobjTimelineSignal",
          drmSyncobjTimelineSignal(intArgument(info, 0), &handle, &point, 1));
}

void notifyAtPoint(Info info) {
  SyncobjEventfd request{static_cast<uint32_t>(intArgument(info, 1)), 0, pointArgument(info, 2),
                         intArgument(info, 3), 0};
  checked(info.Env(), "DRM_IOCTL_SYNCOBJ_EVENTFD",
          drmIoctl(intArgument(info, 0), syncobjEventfdRequest, &request));
}

Napi::Value isReady(Info info) {
  pollfd request{intArgument(info, 0), static_cast<short>(intArgument(info, 1) == 1 ? POLLIN : POLLOUT), 0};
  return Napi::Boolean::New(info.Env(), poll(&request, 1, 0) > 0);
}

Napi::Value openWithoutMaster(Info info) {
  const std::string path = cStringOf(info[0]);
  const int fd = open(path.c_str(), O_RDWR | O_CLOEXEC);
  if (fd >= 0 && drmIsMaster(fd)) drmDropMaster(fd);
  return Napi::Number::New(info.Env(), fd);
}

Napi::Value isConnected(Info info) {
  const std::unique_ptr<drmModeConnector, decltype(&drmModeFreeConnector)> connector(
      drmModeGetConnectorCurrent(intArgument(info, 0), intArgument(info, 1)), drmModeFreeConnector);
  return Napi::Boolean::New(info.Env(), connector && connector->connection == DRM_MODE_CONNECTED);
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("isSyncFile", Napi::Function::New<isSyncFile>(env));
  exports.Set("exportSyncFile", Napi::Function::New<exportSyncFile>(env));
  exports.Set("countPendingFences", Napi::Function::New<countPendingFences>(env));
  exports.Set("nodeOf", Napi::Function::New<nodeOf>(env));
  exports.Set("hasTimelines", Napi::Function::New<hasTimelines>(env));
  exports.Set("importTimeline", Napi::Function::New<importTimeline>(env));
  exports.Set("destroyTimeline", Napi::Function::New<destroyTimeline>(env));
  exports.Set("signalPoint", Napi::Function::New<signalPoint>(env));
  exports.Set("notifyAtPoint", Napi::Function::New<notifyAtPoint>(env));
  exports.Set("isReady", Napi::Function::New<isReady>(env));
  exports.Set("openWithoutMaster", Napi::Function::New<openWithoutMaster>(env));
  exports.Set("isConnected", Napi::Function::New<isConnected>(env));
  exportGbm(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(drm, init)
