{
  "target_defaults": {
    "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")", "shared/native"],
    "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
    "cflags!": ["-fno-exceptions"],
    "cflags_cc!": ["-std=gnu++17", "-fno-exceptions", "-O3"],
    "cflags_cc": ["-std=gnu++20", "-O2", "-Wall", "-Wextra", "<!@(test -z \"$CI\" || echo -Werror)"]
  },
  "includes": [
    "shared/native/system.gypi",
    "shared/native/drm.gypi",
    "services/window-manager-bridge/native/lease.gypi",
    "services/window-manager-bridge/native/xsmp.gypi",
    "services/desktop/native/desktop.gypi",
    "services/input/native/xkb-cursor.gypi",
    "services/renderer/native/egl.gypi",
    "services/renderer/native/xcb.gypi",
    "services/supervisor/native/launcher.gypi",
    "services/supervisor/native/xrm.gypi"
  ]
}
