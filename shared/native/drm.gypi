{
  "targets": [
    {
      "target_name": "drm",
      "sources": ["drm.cc", "gbm.cc"],
      "cflags": ["<!@(pkg-config --cflags libdrm)"],
      "libraries": ["-ldrm", "-ldl"]
    }
  ]
}
