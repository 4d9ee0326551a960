{
  "targets": [
    {
      "target_name": "drm",
      "sources": ["drm.cc"],
      "cflags": ["<!@(pkg-config --cflags libdrm)"],
      "libraries": ["-ldrm"]
    }
  ]
}
