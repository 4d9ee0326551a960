{
  "targets": [
    {
      "target_name": "xcb",
      "sources": ["xcb.cc"],
      "libraries": ["-lxcb", "-lxcb-render", "-lxcb-shm", "-lxcb-shape", "-lxcb-sync", "-lxcb-xfixes", "-lxcb-present", "-lxcb-dri3"]
    }
  ]
}
