// What the tests need to be a GPU client: ioctl(fd, request, buffer), store(fd, bytes) through a mapping, and
// addressOf(array).
#include <errno.h>
#include <node_api.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

struct call {
  int fd;
  uint32_t request;
  void* bytes;
  size_t size;
};

static struct call parse(napi_env env, napi_callback_info info) {
  struct call call = {0};
  size_t count = 3;
  napi_value args[3];
  napi_get_cb_info(env, info, &count, args, NULL, NULL);
  if (count > 1) napi_get_value_int32(env, args[0], &call.fd);
  if (count == 3) napi_get_value_uint32(env, args[1], &call.request);
  napi_get_buffer_info(env, args[count - 1], &call.bytes, &call.size);
  return call;
}

static napi_value control(napi_env env, napi_callback_info info) {
  const struct call call = parse(env, info);
  if (ioctl(call.fd, call.request, call.bytes) < 0) napi_throw_error(env, NULL, strerror(errno));
  return NULL;
}

static napi_value store(napi_env env, napi_callback_info info) {
  const struct call call = parse(env, info);
  void* mapping = mmap(NULL, call.size, PROT_WRITE, MAP_SHARED, call.fd, 0);
  if (mapping == MAP_FAILED)
    napi_throw_error(env, NULL, strerror(errno));
  else
    munmap(memcpy(mapping, call.bytes, call.size), call.size);
  return NULL;
}

static napi_value addressOf(napi_env env, napi_callback_info info) {
  napi_value address;
  napi_create_bigint_uint64(env, (uintptr_t)parse(env, info).bytes, &address);
  return address;
}

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {{"ioctl", NULL, control}, {"store", NULL, store}, {"addressOf", NULL, addressOf}};
  napi_define_properties(env, exports, 3, functions);
  return exports;
}
