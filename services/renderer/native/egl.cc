// EGL's and OpenGL ES's functions, with the same arguments. egl.ts types them.
#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES2/gl2.h>
#include <GLES2/gl2ext.h>

#include <string>

#include "arguments.h"

namespace {

template <typename T>
Napi::Value result(Napi::Env env, T value) {
  if constexpr (std::is_same_v<T, void*>) {
    return Napi::BigInt::New(env, reinterpret_cast<uint64_t>(value));
  } else if constexpr (std::is_pointer_v<T>) {
    return Napi::String::New(env, value ? reinterpret_cast<const char*>(value) : "");
  } else {
    return Napi::Number::New(env, value);
  }
}

template <typename Result, typename... Parameters>
Napi::Value call(Info info) {
  const auto function = reinterpret_cast<Result (*)(Parameters...)>(info.Data());
  if constexpr (std::is_void_v<Result>) {
    callWith<Parameters...>(info, function);
    return info.Env().Undefined();
  } else {
    return result(info.Env(), callWith<Parameters...>(info, function));
  }
}

// The last parameter is there for its type.
template <typename Result, typename... Parameters>
void bind(Napi::Object exports, const char* name, Result (*)(Parameters...)) {
  if (auto* address = reinterpret_cast<void*>(eglGetProcAddress(name)))
    exports.Set(name, Napi::Function::New<call<Result, Parameters...>>(exports.Env(), name, address));
}

void shaderSource(Info info) {
  const std::string text = info[1].As<Napi::String>();
  const char* start = text.c_str();
  reinterpret_cast<decltype(&glShaderSource)>(eglGetProcAddress("glShaderSource"))(argument<GLuint>(info[0]),
                                                                                   1, &start, nullptr);
}

// Ends with the thread, and before the X connection that it draws on.
class Display {
 public:
  Display(SharedConnection x, EGLAttrib screen) : x_(std::move(x)) {
    const EGLAttrib attributes[] = {EGL_PLATFORM_XCB_SCREEN_EXT, screen, EGL_NONE};
    handle_ = eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, x_.get(), attributes);
  }
  Display(const Display&) = delete;
  ~Display() {
    eglReleaseThread();
    eglTerminate(handle_);
  }

  EGLDisplay handle() const { return handle_; }

 private:
  SharedConnection x_;
  EGLDisplay handle_;
};

Napi::Value openDisplay(Info info) {
  auto* display =
      new Display(*info[0].As<Napi::External<SharedConnection>>().Data(), argument<EGLAttrib>(info[1]));
  info.Env().SetInstanceData(display);
  return result(info.Env(), display->handle());
}

#define BIND(name) bind(exports, #name, static_cast<decltype(&name)>(nullptr))

Napi::Object init(Napi::Env env, Napi::Object exports) {
  exports.Set("openDisplay", Napi::Function::New<openDisplay>(env));
  exports.Set("shaderSource", Napi::Function::New<shaderSource>(env));
  BIND(eglGetError);
  BIND(eglInitialize);
  BIND(eglQueryString);
  BIND(eglChooseConfig);
  BIND(eglGetConfigAttrib);
  BIND(eglCreateContext);
  BIND(eglCreatePlatformWindowSurfaceEXT);
  BIND(eglDestroySurface);
  BIND(eglQuerySurface);
  BIND(eglMakeCurrent);
  BIND(eglSwapInterval);
  BIND(eglSwapBuffers);
  BIND(eglSwapBuffersWithDamageKHR);
  BIND(eglSwapBuffersWithDamageEXT);
  BIND(eglCreateSyncKHR);
  BIND(eglClientWaitSyncKHR);
  BIND(eglDestroySyncKHR);
  BIND(eglCreateImageKHR);
  BIND(eglDestroyImageKHR);
  BIND(eglQueryDmaBufFormatsEXT);
  BIND(eglQueryDmaBufModifiersEXT);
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
  BIND(glBindAttribLocation);
  BIND(glLinkProgram);
  BIND(glGetProgramiv);
  BIND(glGetProgramInfoLog);
  BIND(glUseProgram);
  BIND(glGetUniformLocation);
  BIND(glUniform1i);
  BIND(glUniform2f);
  BIND(glUniform3f);
  BIND(glUniform4f);
  BIND(glUniformMatrix4fv);
  BIND(glGenBuffers);
  BIND(glBindBuffer);
  BIND(glBufferData);
  BIND(glEnableVertexAttribArray);
  BIND(glVertexAttribPointer);
  BIND(glDrawArrays);
  BIND(glGenTextures);
  BIND(glDeleteTextures);
  BIND(glActiveTexture);
  BIND(glBindTexture);
  BIND(glTexParameteri);
  BIND(glTexImage2D);
  BIND(glTexSubImage2D);
  BIND(glEGLImageTargetTexture2DOES);
  BIND(glGenFramebuffers);
  BIND(glDeleteFramebuffers);
  BIND(glBindFramebuffer);
  BIND(glFramebufferTexture2D);
  BIND(glReadPixels);
  return exports;
}

}  // namespace

NODE_API_MODULE(egl, init)
