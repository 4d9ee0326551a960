// EGL's and OpenGL ES's functions, with the same arguments. egl.ts types them.
#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES2/gl2.h>
#include <GLES2/gl2ext.h>
#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <string>

#include "arguments.h"

namespace {

// A display, and the objects of EGL's that JavaScript has been given. It ends with the thread.
class Display {
 public:
  // `native` lasts until EGL has finished with it.
  Display(EGLenum platform, std::shared_ptr<void> native, const EGLAttrib* attributes)
      : native_(std::move(native)), handle_(eglGetPlatformDisplay(platform, native_.get(), attributes)) {}
  Display(const Display&) = delete;
  ~Display() {
    eglReleaseThread();
    eglTerminate(handle_);
  }

  EGLDisplay handle() const { return handle_; }

  std::set<void*> objects;

 private:
  std::shared_ptr<void> native_;
  EGLDisplay handle_;
};

Display& displayOf(Napi::Env env) {
  auto* display = env.GetInstanceData<Display>();
  if (!display) throw Napi::Error::New(env, "no display is open");
  return *display;
}

template <typename T>
Napi::Value result(Napi::Env env, T value) {
  if constexpr (std::is_same_v<T, void*>) {
    if (value) displayOf(env).objects.insert(value);
    return Napi::BigInt::New(env, reinterpret_cast<uint64_t>(value));
  } else if constexpr (std::is_pointer_v<T>) {
    return Napi::String::New(env, value ? reinterpret_cast<const char*>(value) : "");
  } else {
    return Napi::Number::New(env, value);
  }
}

// One that EGL has given out and still has, or none.
template <size_t index>
void object(Info info) {
  void* pointer = pointerOf(info[index]);
  if (pointer && !displayOf(info.Env()).objects.contains(pointer))
    throw Napi::TypeError::New(info.Env(), "expected an object of EGL's");
}

template <size_t index>
void destroyed(Info info) {
  object<index>(info);
  displayOf(info.Env()).objects.erase(pointerOf(info[index]));
}

// EGL itself looks a config up before it uses one.
template <size_t index>
void config(Info info) {
  pointerOf(info[index]);
}

template <size_t index>
void absent(Info info) {
  if (!info[index].IsNull()) throw Napi::TypeError::New(info.Env(), "expected null");
}

template <size_t index>
constexpr Check integer = sized<index, 4>;

// Null, or pairs and then EGL_NONE.
template <size_t index>
void attributes(Info info) {
  if (info[index].IsNull()) return;
  const auto bytes = bytesOf(info[index]);
  EGLint last = 0;
  if (bytes.size() % 8 == 4) std::memcpy(&last, bytes.last(4).data(), 4);
  if (last != EGL_NONE) throw Napi::RangeError::New(info.Env(), "attributes must end in EGL_NONE");
}

template <size_t index>
void text(Info info) {
  const auto bytes = bytesOf(info[index]);
  if (bytes.empty() || bytes.back() != std::byte{0})
    throw Napi::RangeError::New(info.Env(), "a name must end in a zero byte");
}

// The last five arguments are a width, a height, a format, a type and the pixels. Rows have no padding.
void pixels(Info info) {
  const auto from = [&](size_t back) { return argument<GLint>(info[info.Length() - back]); };
  if (from(2) != GL_UNSIGNED_BYTE) throw Napi::RangeError::New(info.Env(), "pixels must be bytes");
  const int pixelBytes = from(3) == GL_LUMINANCE ? 1 : from(3) == GL_LUMINANCE_ALPHA ? 2 : 4;
  expectBytes(info[info.Length() - 1], 1.0 * from(5) * from(4) * pixelBytes);
}

template <typename Function, Check... checks>
struct Binding;

template <typename Result, typename... Parameters, Check... checks>
struct Binding<Result (*)(Parameters...), checks...> {
  static_assert(sizeof...(checks) >= (0 + ... + std::is_pointer_v<Parameters>), "each pointer needs a check");

  static Napi::Value call(Info info) {
    (checks(info), ...);
    const auto function = reinterpret_cast<Result (*)(Parameters...)>(info.Data());
    if constexpr (std::is_void_v<Result>) {
      callWith<Parameters...>(info, function);
      return info.Env().Undefined();
    } else {
      return result(info.Env(), callWith<Parameters...>(info, function));
    }
  }

  static void bind(Napi::Object exports, const char* name) {
    if (auto* address = reinterpret_cast<void*>(eglGetProcAddress(name)))
      exports.Set(name, Napi::Function::New<call>(exports.Env(), name, address));
  }
};

void shaderSource(Info info) {
  const std::string text = info[1].As<Napi::String>();
  const char* start = text.c_str();
  reinterpret_cast<decltype(&glShaderSource)>(eglGetProcAddress("glShaderSource"))(argument<GLuint>(info[0]),
                                                                                   1, &start, nullptr);
}

Napi::Value renderNode(Info info) {
  const auto queryDisplay =
      reinterpret_cast<PFNEGLQUERYDISPLAYATTRIBEXTPROC>(eglGetProcAddress("eglQueryDisplayAttribEXT"));
  const auto queryDevice =
      reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(eglGetProcAddress("eglQueryDeviceStringEXT"));
  EGLAttrib device = 0;
  const bool found = queryDisplay(displayOf(info.Env()).handle(), EGL_DEVICE_EXT, &device);
  return result(
      info.Env(),
      found ? queryDevice(reinterpret_cast<EGLDeviceEXT>(device), EGL_DRM_RENDER_NODE_FILE_EXT) : "");
}

Napi::Value open(Napi::Env env, EGLenum platform, std::shared_ptr<void> native, const EGLAttrib* attributes) {
  if (env.GetInstanceData<Display>()) throw Napi::Error::New(env, "a display is already open");
  env.SetInstanceData(new Display(platform, std::move(native), attributes));
  return result(env, displayOf(env).handle());
}

Napi::Value openXcbDisplay(Info info) {
  const auto shared = info[0].As<Napi::External<SharedConnection>>();
  if (!info[0].IsExternal() || !shared.CheckTypeTag(&sharedConnectionTag))
    throw Napi::TypeError::New(info.Env(), "expected a connection");
  const EGLAttrib attributes[] = {EGL_PLATFORM_XCB_SCREEN_EXT, argument<EGLAttrib>(info[1]), EGL_NONE};
  return open(info.Env(), EGL_PLATFORM_XCB_EXT, *shared.Data(), attributes);
}

// libgbm is loaded here, so that the rest works without it.
Napi::Value openGbmDisplay(Info info) {
  const int fd = argument<int>(info[0]);
  void* library = dlopen("libgbm.so.1", RTLD_NOW);
  const auto create =
      reinterpret_cast<void* (*)(int)>(library ? dlsym(library, "gbm_create_device") : nullptr);
  void* device = create ? create(fd) : nullptr;
  if (!device) {
    close(fd);
    throw Napi::Error::New(info.Env(), library ? "GBM has no driver for the device" : "libgbm is missing");
  }
  const auto destroy = [fd, library](void* own) {
    reinterpret_cast<void (*)(void*)>(dlsym(library, "gbm_device_destroy"))(own);
    close(fd);
  };
  return open(info.Env(), EGL_PLATFORM_GBM_KHR, {device, destroy}, nullptr);
}

#define BIND(name, ...) Binding<decltype(&name) __VA_OPT__(, ) __VA_ARGS__>::bind(exports, #name)

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("openXcbDisplay", Napi::Function::New<openXcbDisplay>(env));
  exports.Set("openGbmDisplay", Napi::Function::New<openGbmDisplay>(env));
  exports.Set("shaderSource", Napi::Function::New<shaderSource>(env));
  exports.Set("renderNode", Napi::Function::New<renderNode>(env));
  BIND(eglGetError);
  BIND(eglInitialize, object<0>, absent<1>, absent<2>);
  BIND(eglQueryString, object<0>);
  BIND(eglChooseConfig, object<0>, attributes<1>, counted<2, 3, 8>, integer<4>);
  BIND(eglGetConfigAttrib, object<0>, config<1>, integer<3>);
  BIND(eglCreateContext, object<0>, config<1>, object<2>, attributes<3>);
  BIND(eglCreatePlatformWindowSurfaceEXT, object<0>, config<1>, integer<2>, attributes<3>);
  BIND(eglDestroySurface, object<0>, destroyed<1>);
  BIND(eglQuerySurface, object<0>, object<1>, integer<3>);
  BIND(eglMakeCurrent, object<0>, object<1>, object<2>, object<3>);
  BIND(eglSwapInterval, object<0>);
  BIND(eglSwapBuffers, object<0>, object<1>);
  BIND(eglSwapBuffersWithDamageKHR, object<0>, object<1>, counted<2, 3, 16>);
  BIND(eglSwapBuffersWithDamageEXT, object<0>, object<1>, counted<2, 3, 16>);
  BIND(eglCreateSyncKHR, object<0>, attributes<2>);
  BIND(eglClientWaitSyncKHR, object<0>, object<1>);
  BIND(eglDestroySyncKHR, object<0>, destroyed<1>);
  BIND(eglCreateImageKHR, object<0>, object<1>, absent<3>, attributes<4>);
  BIND(eglDestroyImageKHR, object<0>, destroyed<1>);
  BIND(eglQueryDmaBufFormatsEXT, object<0>, counted<2, 1, 4>, integer<3>);
  BIND(eglQueryDmaBufModifiersEXT, object<0>, counted<3, 2, 8>, absent<4>, integer<5>);
  BIND(glGetString);
  BIND(glGetError);
  BIND(glFinish);
  BIND(glEnable);
  BIND(glDisable);
  BIND(glBlendFunc);
  BIND(glViewport);
  BIND(glPixelStorei);
  BIND(glCreateShader);
  BIND(glCompileShader);
  BIND(glDeleteShader);
  BIND(glCreateProgram);
  BIND(glAttachShader);
  BIND(glBindAttribLocation, text<2>);
  BIND(glLinkProgram);
  BIND(glGetProgramiv, integer<2>);
  BIND(glGetProgramInfoLog, integer<2>, counted<3, 1, 1>);
  BIND(glUseProgram);
  BIND(glGetUniformLocation, text<1>);
  BIND(glUniform1i);
  BIND(glUniform2f);
  BIND(glUniform3f);
  BIND(glUniform4f);
  BIND(glUniformMatrix4fv, counted<3, 1, 64>);
  BIND(glGenBuffers, counted<1, 0, 4>);
  BIND(glBindBuffer);
  BIND(glBufferData, counted<2, 1, 1>);
  BIND(glEnableVertexAttribArray);
  BIND(glVertexAttribPointer, absent<5>);
  BIND(glDrawArrays);
  BIND(glGenTextures, counted<1, 0, 4>);
  BIND(glDeleteTextures, counted<1, 0, 4>);
  BIND(glActiveTexture);
  BIND(glBindTexture);
  BIND(glTexParameteri);
  BIND(glTexImage2D, absent<8>);
  BIND(glTexSubImage2D, pixels);
  BIND(glEGLImageTargetTexture2DOES, object<1>);
  BIND(glGenFramebuffers, counted<1, 0, 4>);
  BIND(glDeleteFramebuffers, counted<1, 0, 4>);
  BIND(glBindFramebuffer);
  BIND(glFramebufferTexture2D);
  BIND(glCheckFramebufferStatus);
  BIND(glReadPixels, pixels);
  return exports;
}

}  // namespace

NODE_API_MODULE(egl, init)
