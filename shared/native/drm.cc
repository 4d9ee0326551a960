// The kernel's graphics interfaces. drm.ts documents each function.
#include <fcntl.h>
#include <linux/sync_file.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <memory>

#include "system.h"

namespace {

using Info = const Napi::CallbackInfo&;

Napi::Value isSyncFile(Info info) {
  sync_file_info description{};
  return Napi::Boolean::New(info.Env(), ioctl(intArgument(info, 0), SYNC_IOC_FILE_INFO, &description) == 0);
}

Napi::Value isReady(Info info) {
  pollfd request{intArgument(info, 0), static_cast<short>(intArgument(info, 1) == 1 ? POLLIN : POLLOUT), 0};
  return Napi::Boolean::New(info.Env(), poll(&request, 1, 0) > 0);
}

Napi::Value openWithoutMaster(Info info) {
  const std::string path = info[0].As<Napi::String>();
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
  exports.Set("isReady", Napi::Function::New<isReady>(env));
  exports.Set("openWithoutMaster", Napi::Function::New<openWithoutMaster>(env));
  exports.Set("isConnected", Napi::Function::New<isConnected>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(drm, init)
